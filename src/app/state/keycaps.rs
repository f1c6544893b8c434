//! What is printed on the user's keys, so that the text on screen can name the keys that work.
//!
//! The keys that fly go by position, and commands go by letter. On a layout where a command's letter lies on a flying
//! key, the command moves to a fallback letter.

/// The number of letter keys. Their positions are numbered along their three rows of ten, from the top left.
pub const LETTER_KEYS: usize = 30;
/// The positions of the keys that fly, which are W A S D Q E on QWERTY.
const FLYING_KEYS: [usize; 6] = [1, 10, 11, 12, 0, 2];

/// The symbol at each position.
type KeyboardLayout = [u8; LETTER_KEYS];

const QWERTY: &KeyboardLayout = b"QWERTYUIOPASDFGHJKL;ZXCVBNM,./";
const AZERTY: &KeyboardLayout = b"AZERTYUIOPQSDFGHJKLMWXCVBN,;:!";
const COLEMAK: &KeyboardLayout = b"QWFPGJLUY;ARSTDHNEIOZXCVBKM,./";
const DVORAK: &KeyboardLayout = b"',.PYFGCRLAOEUIDHTNS;QJKXBMWVZ";
/// The layouts that unknown keys are guessed from. One distinctive key is enough to choose among them.
const LAYOUTS: [&KeyboardLayout; 4] = [QWERTY, AZERTY, COLEMAK, DVORAK];

/// The default letter of each command, and the letter that it has on a layout where the default one flies, or
/// stands in for another.
const FALLBACK_LETTERS: [(char, char); 9] =
    [('B', 'K'), ('V', 'M'), ('R', 'P'), ('F', 'T'), ('G', 'I'), ('C', 'U'), ('N', 'J'), ('H', 'Y'), ('T', 'L')];

/// The printable characters up to the end of Unicode's Latin Extended-B block.
const LATIN: std::ops::Range<char> = '!'..'\u{250}';

#[derive(Default)]
pub struct Keycaps {
    /// The symbol at each position, where it has been learnt.
    learnt: [Option<char>; LETTER_KEYS],
}

impl Keycaps {
    /// Notes the symbol on a key. If it contradicts what was learnt, the layout has changed, and the rest is forgotten.
    pub fn learn(&mut self, position: usize, symbol: char) {
        // Keyboards for other scripts have the letters of QWERTY printed beside their own.
        let symbol = if LATIN.contains(&symbol) { symbol.to_uppercase().next() } else { Some(QWERTY[position].into()) };
        if self.learnt[position].is_some_and(|learnt| Some(learnt) != symbol) {
            *self = Self::default();
        }
        self.learnt[position] = symbol;
    }

    /// The keys for forward, left, back and right, as in "W A S D".
    pub fn flying_keys(&self) -> String {
        let [forward, left, back, right, _, _] = self.flying_symbols();
        format!("{forward} {left} {back} {right}")
    }

    /// The keys that fly down and up.
    pub fn down_and_up(&self) -> [char; 2] {
        let [.., down, up] = FLYING_KEYS;
        [self.symbol_at(down), self.symbol_at(up)]
    }

    /// The letter, on this keyboard, of the command whose default letter is `default`.
    pub fn command_letter(&self, default: char) -> char {
        let flies = |letter: char| self.flying_symbols().contains(&letter);
        let stands_in = FALLBACK_LETTERS.iter().any(|&(letter, fallback)| fallback == default && flies(letter));
        if !flies(default) && !stands_in {
            return default;
        }
        FALLBACK_LETTERS.iter().find(|&&(letter, _)| letter == default).map_or(default, |&(_, fallback)| fallback)
    }

    fn flying_symbols(&self) -> [char; 6] {
        FLYING_KEYS.map(|position| self.symbol_at(position))
    }

    /// The symbol on a key, which is a guess if it has not been learnt.
    fn symbol_at(&self, position: usize) -> char {
        self.learnt[position].unwrap_or_else(|| self.closest_layout()[position].into())
    }

    fn closest_layout(&self) -> &'static KeyboardLayout {
        LAYOUTS.into_iter().min_by_key(|layout| self.mismatches_with(layout)).unwrap_or(QWERTY)
    }

    /// How many of the learnt keys have another symbol in `layout`.
    fn mismatches_with(&self, layout: &KeyboardLayout) -> usize {
        let keys = self.learnt.iter().zip(layout);
        keys.filter(|&(learnt, &symbol)| learnt.is_some_and(|learnt| learnt != char::from(symbol))).count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_key_identifies_the_layout_and_a_change_of_layout_is_followed() {
        let mut keycaps = Keycaps::default();
        let mut keys_after = |position, symbol| {
            keycaps.learn(position, symbol);
            let commands = String::from_iter(['R', 'F', 'N'].map(|default| keycaps.command_letter(default)));
            format!("{} {commands}", keycaps.flying_keys())
        };
        assert_eq!(keys_after(3, 'r'), "W A S D RFN");
        assert_eq!(keys_after(20, 'w'), "Z Q S D RFN");
        assert_eq!(keys_after(3, 'p'), "W A R S PTN");
        assert_eq!(keys_after(3, 'к'), "W A S D RFN");
    }

    #[test]
    fn no_command_has_a_flying_key_or_that_of_another_on_any_layout() {
        // These are Workman and Bépo.
        let others = ["qdrwbjfup;ashtgyneoizxmcvkl,./", "bépoè^vdljauie,ctsrnàyx.k'qghf"];
        for layout in LAYOUTS.map(|layout| str::from_utf8(layout).unwrap()).into_iter().chain(others) {
            let mut keycaps = Keycaps::default();
            for (position, symbol) in layout.chars().enumerate() {
                keycaps.learn(position, symbol);
            }
            let commands = FALLBACK_LETTERS.map(|(default, _)| keycaps.command_letter(default));
            let keys: std::collections::HashSet<_> = keycaps.flying_symbols().into_iter().chain(commands).collect();
            assert_eq!(keys.len(), FLYING_KEYS.len() + commands.len(), "{layout}");
        }
    }
}
