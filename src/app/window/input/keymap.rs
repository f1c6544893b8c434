//! Finds out what is printed on the letter keys. winit tells only of a key that is pressed, so an X server is asked too.

use winit::event::KeyEvent;
use winit::platform::modifier_supplement::KeyEventExtModifierSupplement;

use crate::app::values::LETTER_KEYS;

use winit::keyboard::KeyCode::{self, *};

#[rustfmt::skip]
const POSITIONS: [KeyCode; LETTER_KEYS] = [
    KeyQ, KeyW, KeyE, KeyR, KeyT, KeyY, KeyU, KeyI, KeyO, KeyP,
    KeyA, KeyS, KeyD, KeyF, KeyG, KeyH, KeyJ, KeyK, KeyL, Semicolon,
    KeyZ, KeyX, KeyC, KeyV, KeyB, KeyN, KeyM, Comma, Period, Slash,
];

/// The position of a letter key, and its symbol.
pub fn of_event(event: &KeyEvent) -> Option<(usize, char)> {
    let position = POSITIONS.iter().position(|&code| event.physical_key == code)?;
    Some((position, event.key_without_modifiers().to_text()?.chars().next()?))
}

/// As [`of_event`], for all of them. Under Wayland, the X server for older programs has the same layout.
#[cfg(target_os = "linux")]
pub fn of_desktop() -> anyhow::Result<Vec<(usize, char)>> {
    use x11rb::protocol::xkb::{ConnectionExt as _, ID};
    use x11rb::protocol::xproto::ConnectionExt as _;
    const ROW_KEYCODES: [u8; 3] = [24, 38, 52];

    let (server, _) = x11rb::connect(None)?;
    server.xkb_use_extension(1, 0)?.reply()?;
    let group = u8::from(server.xkb_get_state(ID::USE_CORE_KBD.into())?.reply()?.group);
    // The core protocol lists a key's plain and shifted symbols for the first two layouts.
    anyhow::ensure!(group < 2, "the layout in use is not listed");
    let mut symbols = Vec::new();
    for first in ROW_KEYCODES {
        let row = server.get_keyboard_mapping(first, 10)?.reply()?;
        symbols.extend(
            row.keysyms
                .chunks(row.keysyms_per_keycode.max(1).into())
                .map(|key| key.get(2 * usize::from(group)).copied()),
        );
    }
    // Those below 256 are Latin-1.
    let letter = |(position, symbol): (usize, Option<u32>)| Some((position, u8::try_from(symbol?).ok()?.into()));
    Ok(symbols.into_iter().take(LETTER_KEYS).enumerate().filter_map(letter).collect())
}

#[cfg(not(target_os = "linux"))]
pub fn of_desktop() -> anyhow::Result<Vec<(usize, char)>> {
    Ok(Vec::new())
}
