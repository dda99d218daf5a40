//! Vector arithmetic on slices, in a fixed order, so that every CPU gives the same bits.

/// a·b
#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b)
}

/// Σ|aⱼbⱼ|: the size against which rounding in a·b is measured.
pub fn dot_of_sizes(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a * b).abs()).sum()
}

/// ‖a‖₂, without overflow or underflow in the squares.
pub fn norm(a: &[f64]) -> f64 {
    let square = dot(a, a);
    if square.is_normal() {
        return square.sqrt();
    }
    a.iter()
        .fold(0.0, |length, &value| libm::hypot(length, value))
}

/// ‖a‖∞
pub fn largest(a: &[f64]) -> f64 {
    a.iter().fold(0.0, |most, value| value.abs().max(most))
}

/// ‖a − b‖₂²
#[inline]
pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter()
        .zip(b)
        .fold(0.0, |sum, (a, b)| sum + (a - b) * (a - b))
}

/// ‖a − b‖₂
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    squared_distance(a, b).sqrt()
}

/// y ← y + factor·x
#[inline(always)]
pub fn axpy(y: &mut [f64], factor: f64, x: &[f64]) {
    for (y, x) in y.iter_mut().zip(x) {
        *y += factor * x;
    }
}

/// The sum of points that have `n` coordinates.
pub fn sum_of(n: usize, points: &[Vec<f64>]) -> Vec<f64> {
    let mut sum = vec![0.0; n];
    for point in points {
        axpy(&mut sum, 1.0, point);
    }
    sum
}

/// factor·x
pub fn scaled(factor: f64, x: &[f64]) -> Vec<f64> {
    x.iter().map(|value| factor * value).collect()
}

/// x / ‖x‖₂
pub fn unit(x: &[f64]) -> Vec<f64> {
    let length = norm(x);
    x.iter().map(|value| value / length).collect()
}

/// start + step·direction
pub fn along(start: &[f64], step: f64, direction: &[f64]) -> Vec<f64> {
    start
        .iter()
        .zip(direction)
        .map(|(x, d)| x + step * d)
        .collect()
}

/// The j-th unit vector of length n, times `value`.
pub fn axis(n: usize, j: usize, value: f64) -> Vec<f64> {
    (0..n).map(|k| if k == j { value } else { 0.0 }).collect()
}

/// An orthonormal basis that grows a vector at a time.
#[derive(Debug, Clone, Default)]
pub struct Span {
    basis: Vec<Vec<f64>>,
}

impl Span {
    /// A vector lies in the span if less than this share of its length sticks out.
    const FLAT: f64 = 1e-9;

    /// If less than this share of a vector is left after a pass, cancellation has cost it a digit.
    const CANCELLED: f64 = 0.1;

    /// The orthonormal vectors, oldest first.
    pub fn basis(&self) -> &[Vec<f64>] {
        &self.basis
    }

    /// The dimension.
    pub fn rank(&self) -> usize {
        self.basis.len()
    }

    /// The unit vector along the part of `vector` that is orthogonal to the span, if any.
    pub fn outside(&self, vector: &[f64]) -> Option<Vec<f64>> {
        let full = norm(vector);
        let mut rest = vector.to_vec();
        // Modified Gram–Schmidt. A second pass restores orthogonality if the first cancelled much
        // (Daniel, Gragg, Kaufman and Stewart, 1976, Mathematics of Computation 30).
        for _ in 0..2 {
            for unit in &self.basis {
                let share = dot(unit, &rest);
                axpy(&mut rest, -share, unit);
            }
            if norm(&rest) > Self::CANCELLED * full {
                break;
            }
        }
        let length = norm(&rest);
        (length > Self::FLAT * full).then(|| scaled(1.0 / length, &rest))
    }

    /// Keeps the oldest `rank` vectors.
    pub fn truncate(&mut self, rank: usize) {
        self.basis.truncate(rank);
    }

    /// Adds `vector`, and says whether that raised the rank.
    pub fn extend(&mut self, vector: &[f64]) -> bool {
        let Some(unit) = self.outside(vector) else {
            return false;
        };
        self.basis.push(unit);
        true
    }
}

/// The Cholesky factor L of a sum of outer products, M = Σ aaᵀ = LLᵀ.
///
/// Each term enters by Givens rotations (Golub and Van Loan, Matrix Computations, 4th edition,
/// §5.1 and §6.5). M is never formed, so its condition number is never squared, and the factor does
/// not drift however many terms are added.
#[derive(Debug, Clone)]
pub struct Cholesky {
    n: usize,
    /// L, column by column.
    columns: Vec<f64>,
}

impl Cholesky {
    /// The factor of the zero matrix.
    pub fn zero(n: usize) -> Self {
        Self {
            n,
            columns: vec![0.0; n * n],
        }
    }

    /// The order of M.
    pub fn order(&self) -> usize {
        self.n
    }

    /// The entry of L in row `i` and column `j`.
    #[inline(always)]
    pub fn at(&self, i: usize, j: usize) -> f64 {
        self.columns[j * self.n + i]
    }

    /// M ← M + aaᵀ
    pub fn add(&mut self, a: &[f64]) {
        let mut rest = a.to_vec();
        for (j, column) in self.columns.chunks_exact_mut(self.n).enumerate() {
            if rest[j] == 0.0 {
                continue;
            }
            // Rotate column j and what is left of `a`, so that entry j of the latter becomes zero.
            let length = norm(&[column[j], rest[j]]);
            let (cos, sin) = (column[j] / length, rest[j] / length);
            for (l, r) in column[j..].iter_mut().zip(&mut rest[j..]) {
                (*l, *r) = (cos * *l + sin * *r, cos * *r - sin * *l);
            }
        }
    }

    /// z ← L⁻¹z
    pub fn forward(&self, z: &mut [f64]) {
        for (j, column) in self.columns.chunks_exact(self.n).enumerate() {
            z[j] /= column[j];
            let solved = z[j];
            axpy(&mut z[j + 1..], -solved, &column[j + 1..]);
        }
    }

    /// z ← L⁻ᵀz
    pub fn backward(&self, z: &mut [f64]) {
        for (j, column) in self.columns.chunks_exact(self.n).enumerate().rev() {
            z[j] = (z[j] - dot(&column[j + 1..], &z[j + 1..])) / column[j];
        }
    }

    /// M⁻¹b
    pub fn solve(&self, b: &[f64]) -> Vec<f64> {
        let mut z = b.to_vec();
        self.forward(&mut z);
        self.backward(&mut z);
        z
    }

    /// Lz
    pub fn times(&self, z: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.n];
        for (column, &weight) in self.columns.chunks_exact(self.n).zip(z) {
            axpy(&mut product, weight, column);
        }
        product
    }

    /// Lᵀz
    pub fn transposed_times(&self, z: &[f64]) -> Vec<f64> {
        let columns = self.columns.chunks_exact(self.n);
        columns.map(|column| dot(column, z)).collect()
    }

    /// The least share of a row of L that its diagonal entry holds: the sine of the angle between
    /// a column of the summed vectors and those before it. Zero when M is singular.
    pub fn least_pivot(&self) -> f64 {
        self.least_pivot_after(|_| 0.0)
    }

    /// The same, if L is the rest of a larger factor whose first column has `first(i)` in row i.
    pub fn least_pivot_after(&self, first: impl Fn(usize) -> f64) -> f64 {
        let mut least = 1.0_f64;
        let mut row = Vec::with_capacity(self.n + 1);
        for i in 0..self.n {
            let diagonal = self.at(i, i);
            if diagonal == 0.0 {
                return 0.0;
            }
            row.clear();
            row.push(first(i));
            row.extend((0..=i).map(|j| self.at(i, j)));
            least = least.min(diagonal.abs() / norm(&row));
        }
        least
    }
}
