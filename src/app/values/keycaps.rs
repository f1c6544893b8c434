//! What is printed on the user's keys, so that the text on screen can name the keys that work.

/// The letter keys are numbered along their three rows of ten, from the top left.
pub const LETTER_KEYS: usize = 30;
/// The keys that fly, which are W A S D Q E on the first layout.
const FLYING_KEYS: [usize; 6] = [1, 10, 11, 12, 0, 2];
/// QWERTY, AZERTY, Colemak and Dvorak. One telling key is enough to guess the others from.
const LAYOUTS: [&[u8; LETTER_KEYS]; 4] = [
    b"QWERTYUIOPASDFGHJKL;ZXCVBNM,./",
    b"AZERTYUIOPQSDFGHJKLMWXCVBN,;:!",
    b"QWFPGJLUY;ARSTDHNEIOZXCVBKM,./",
    b"',.PYFGCRLAOEUIDHTNS;QJKXBMWVZ",
];
/// A command's letter, and the one that it has on a layout where that letter flies.
const STAND_INS: [(char, char); 8] =
    [('B', 'K'), ('V', 'M'), ('R', 'P'), ('F', 'T'), ('G', 'I'), ('C', 'U'), ('N', 'J'), ('H', 'Y')];

#[derive(Default)]
pub struct Keycaps {
    known: [Option<char>; LETTER_KEYS],
}

impl Keycaps {
    pub fn learn(&mut self, position: usize, symbol: char) {
        // Keyboards for other scripts have the usual Latin letters printed beside their own.
        let is_latin = ('!'..'\u{250}').contains(&symbol);
        let symbol = if is_latin { symbol.to_uppercase().next() } else { Some(LAYOUTS[0][position].into()) };
        if self.known[position].is_some_and(|known| Some(known) != symbol) {
            *self = Self::default();
        }
        self.known[position] = symbol;
    }

    fn at(&self, position: usize) -> char {
        let misses = |layout: &&[u8; LETTER_KEYS]| {
            self.known
                .iter()
                .zip(*layout)
                .filter(|(known, usual)| known.is_some_and(|known| known != char::from(**usual)))
                .count()
        };
        self.known[position]
            .unwrap_or_else(|| LAYOUTS.into_iter().min_by_key(misses).unwrap_or(LAYOUTS[0])[position].into())
    }

    /// The keys for forward, left, back and right, as "W A S D".
    pub fn flying(&self) -> String {
        FLYING_KEYS.map(|position| self.at(position).to_string())[..4].join(" ")
    }

    pub fn down_and_up(&self) -> [char; 2] {
        [FLYING_KEYS[4], FLYING_KEYS[5]].map(|position| self.at(position))
    }

    /// The letter for the command that usually has this one.
    pub fn command(&self, usual: char) -> char {
        let flies = FLYING_KEYS.iter().any(|&position| self.at(position) == usual);
        STAND_INS.iter().find(|&&(letter, _)| flies && letter == usual).map_or(usual, |&(_, stand_in)| stand_in)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_key_tells_the_layout_and_a_change_of_layout_is_followed() {
        let mut keycaps = Keycaps::default();
        let mut after = |position, symbol| {
            keycaps.learn(position, symbol);
            format!("{} {}", keycaps.flying(), String::from_iter(['R', 'F', 'N'].map(|usual| keycaps.command(usual))))
        };
        assert_eq!(after(3, 'r'), "W A S D RFN");
        assert_eq!(after(20, 'w'), "Z Q S D RFN");
        assert_eq!(after(3, 'p'), "W A R S PTN");
        assert_eq!(after(3, 'к'), "W A S D RFN");
    }

    #[test]
    fn no_command_has_a_flying_key_or_that_of_another_on_any_layout() {
        // The last two are Workman and Bépo.
        let others = ["qdrwbjfup;ashtgyneoizxmcvkl,./", "bépoè^vdljauie,ctsrnàyx.k'qghf"];
        for layout in LAYOUTS.map(|layout| str::from_utf8(layout).unwrap()).into_iter().chain(others) {
            let mut keycaps = Keycaps::default();
            layout.chars().enumerate().for_each(|(position, symbol)| keycaps.learn(position, symbol));
            let commands = STAND_INS.map(|(usual, _)| keycaps.command(usual));
            let keys: std::collections::HashSet<_> =
                FLYING_KEYS.map(|position| keycaps.at(position)).into_iter().chain(commands).collect();
            assert_eq!(keys.len(), FLYING_KEYS.len() + commands.len(), "{layout}");
        }
    }
}
