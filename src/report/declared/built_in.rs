//! The declarations that every report has.

use crate::report::factor::heading;
use crate::report::table::file_name;
use crate::results::ParameterColumn;

/// The settings whose tables are in every report, under names of their own.
const WITH_OWN_TABLES: [&str; 4] = ["levels", "design", "step", "patience"];

const TEXT: &str = include_str!("built_in.toml");

/// The declarations, with those for each of these `settings`, as a study file would hold them.
pub fn text(settings: &[&str], parameters: &[ParameterColumn]) -> String {
    let mut paragraphs = Vec::new();
    // Git may have put carriage returns into the file.
    for paragraph in TEXT.replace('\r', "").split("\n\n") {
        if !paragraph.contains("{setting}") || paragraph.starts_with('#') {
            paragraphs.push(paragraph.to_owned());
            continue;
        }
        let with_own: &[&str] = if paragraph.starts_with("[[table]]") {
            &WITH_OWN_TABLES
        } else {
            &["levels"]
        };
        for setting in settings.iter().filter(|name| !with_own.contains(name)) {
            let parameter = parameters.iter().find(|each| each.name == *setting);
            paragraphs.push(for_setting(paragraph, setting, parameter));
        }
    }
    paragraphs.join("\n\n")
}

fn for_setting(paragraph: &str, setting: &str, parameter: Option<&ParameterColumn>) -> String {
    let mut name = file_name(setting);
    // A parameter may be called `density`.
    let naming = paragraph.lines().find(|line| line.starts_with("name = "));
    if naming.is_some_and(|line| TEXT.contains(&line.replace("{name}", &name))) {
        name += "-parameter";
    }
    let help = parameter.filter(|parameter| !parameter.help.is_empty());
    let help = help.map_or(String::new(), |own| format!(" {setting}: {}", own.help));
    paragraph
        .replace("{name}", &name)
        .replace("{setting}", setting)
        .replace("{heading}", heading(setting))
        .replace("{help}", &escaped(&help))
}

/// For a place between the double quotes of TOML.
fn escaped(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    text.replace('\\', r"\\").replace('"', "\\\"")
}
