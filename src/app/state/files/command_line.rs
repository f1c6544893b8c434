//! Writes the command line that renders the scene, for the user to copy.

use crate::app::state::State;
use crate::error::Result;

impl State {
    /// The command that draws this figure to `path`.
    pub fn command_line(&self, path: &str) -> Result<String> {
        // A path that starts with a dash would be taken for a flag.
        let path = if path.starts_with('-') { format!("./{path}") } else { path.into() };
        let mut words: Vec<String> = vec!["entombed".into(), "render".into()];
        words.extend(self.scene_to_save()?.arguments()?);
        words.extend(["-o".into(), path]);
        let quoted: Vec<_> = words.iter().map(|word| shell_word(word)).collect();
        Ok(quoted.join(" "))
    }
}

/// One argument of a command line, quoted so that the shell passes it on unchanged.
fn shell_word(word: &str) -> String {
    let is_plain =
        |symbol: char| symbol.is_ascii_alphanumeric() || "-_.:=/".contains(symbol) || (symbol == ',' && !cfg!(windows));
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.into();
    }
    // On Windows, the quoting is that of PowerShell.
    let escaped_quote = if cfg!(windows) { "''" } else { r"'\''" };
    format!("'{}'", word.replace('\'', escaped_quote))
}

#[cfg(all(test, unix))]
mod tests {
    #[test]
    fn the_shell_reads_a_quoted_word_back_unchanged() {
        for word in ["plain-1,2", "#e5421a", "my fig's $(date) `id` \"x\" \\ *.png", "図;\n&", ""] {
            let script = format!("printf %s {}", super::shell_word(word));
            let output = std::process::Command::new("sh").args(["-c", &script]).output().unwrap();
            assert_eq!(output.stdout, word.as_bytes());
        }
    }
}
