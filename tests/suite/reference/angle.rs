//! The angle at the optimum, against trigonometry.

use inflow_bench::Family;

use crate::support::*;

#[test]
fn the_angle_is_to_the_nearest_active_normal() {
    let slope = |y: f64, x: f64| y.atan2(x).to_degrees();
    for (text, expected) in [
        // The paper's first example. The slack row 5x + 4y <= 99 has the objective's own normal.
        (
            "max 5 x + 4 y st 6 x + 4 y <= 24 \n x + 2 y <= 6 \n 5 x + 4 y <= 99 end",
            slope(4.0, 5.0) - slope(4.0, 6.0),
        ),
        ("min 3 x + y st x + y <= 9 end", slope(1.0, 3.0)),
        ("min 2 x + 3 y st x + y >= 1 end", slope(3.0, 2.0) - 45.0),
        // Within the plane, the objective is (1, 0, −1), and the normal of z ≥ 0 is (1, 1, −2).
        ("min x + 2 y + 3 z st x + y + z = 1 end", 30.0),
        ("min 101 x + 102 y + 103 z st x + y + z = 1 end", 30.0),
        // A third wall through the vertex counts, whether or not a basis holds it.
        (
            "max x + 1.1 y st x <= 1 \n y <= 1 \n x + y <= 2 end",
            slope(1.1, 1.0) - 45.0,
        ),
        ("max x + 1e-9 y st x <= 1 \n y <= 1 end", slope(1e-9, 1.0)),
    ] {
        assert_near(simplex(&lp(text)).angle.unwrap() / expected, 1.0, 1e-9);
    }
    for text in [
        "max 0 x st x <= 1 end",
        "max x st x >= 1 end",
        "max x st x <= -1 end",
    ] {
        assert_eq!(simplex(&lp(text)).angle, None);
    }
    // At its optimum the last row is active, and every bound but the last.
    let cube = simplex(&generated(Family::KleeMintyClassic, 20, 0));
    let costs = (0..20).map(|j| 2_f64.powi(j));
    let row = (0..20).map(|j| if j == 0 { 1.0 } else { 2_f64.powi(j + 1) });
    let dot: f64 = costs.clone().zip(row.clone()).map(|(c, a)| c * a).sum();
    let lengths = costs.map(|c| c * c).sum::<f64>() * row.map(|a| a * a).sum::<f64>();
    assert_near(
        cube.angle.unwrap() / (dot / lengths.sqrt()).acos().to_degrees(),
        1.0,
        1e-3,
    );
}
