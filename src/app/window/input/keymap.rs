//! Finds out what is printed on the letter keys. winit reports that only for a key that is pressed, so the X server
//! is asked too.

use winit::event::KeyEvent;
use winit::keyboard::KeyCode::{self, *};
use winit::platform::modifier_supplement::KeyEventExtModifierSupplement;

use crate::app::state::LETTER_KEYS;
use crate::error::{Result, ensure};

/// The position of a letter key, as an index into [`POSITIONS`], and the symbol that is printed on it.
pub type KeySymbol = (usize, char);

/// The three rows of letter keys, by their names in QWERTY.
#[rustfmt::skip]
const POSITIONS: [KeyCode; LETTER_KEYS] = [
    KeyQ, KeyW, KeyE, KeyR, KeyT, KeyY, KeyU, KeyI, KeyO, KeyP,
    KeyA, KeyS, KeyD, KeyF, KeyG, KeyH, KeyJ, KeyK, KeyL, Semicolon,
    KeyZ, KeyX, KeyC, KeyV, KeyB, KeyN, KeyM, Comma, Period, Slash,
];

/// The symbol of the event's key, if that is a letter key.
pub fn symbol_of_event(event: &KeyEvent) -> Option<KeySymbol> {
    let position = POSITIONS.iter().position(|&code| event.physical_key == code)?;
    let symbol = event.key_without_modifiers().to_text()?.chars().next()?;
    Some((position, symbol))
}

/// Asks the X server for the symbols of all the letter keys. Under Wayland, XWayland has the same layout.
#[cfg(target_os = "linux")]
pub fn query_desktop() -> Result<Vec<KeySymbol>> {
    use x11rb::protocol::xkb::{ConnectionExt as _, ID};
    use x11rb::protocol::xproto::ConnectionExt as _;

    /// The X keycode of the first key in each row of [`POSITIONS`].
    const ROW_KEYCODES: [u8; 3] = [24, 38, 52];
    const KEYS_PER_ROW: u8 = 10;

    let (server, _) = x11rb::connect(None)?;
    server.xkb_use_extension(1, 0)?.reply()?;
    let layout = u8::from(server.xkb_get_state(ID::USE_CORE_KBD.into())?.reply()?.group);
    // The core protocol lists a key's plain and shifted symbols for the first two layouts.
    ensure!(layout < 2, "the layout in use is not listed");
    let plain_column = 2 * usize::from(layout);

    let mut keysyms = Vec::new();
    for first_keycode in ROW_KEYCODES {
        let row = server.get_keyboard_mapping(first_keycode, KEYS_PER_ROW)?.reply()?;
        for key in row.keysyms.chunks(row.keysyms_per_keycode.max(1).into()) {
            keysyms.push(key.get(plain_column).copied());
        }
    }

    let mut symbols = Vec::new();
    for (position, keysym) in keysyms.into_iter().take(LETTER_KEYS).enumerate() {
        // The keysyms below 256 are Latin-1.
        if let Some(Ok(latin1)) = keysym.map(u8::try_from) {
            symbols.push((position, char::from(latin1)));
        }
    }
    Ok(symbols)
}

/// Other systems are not asked, so their keys are learnt as they are pressed.
#[cfg(not(target_os = "linux"))]
pub fn query_desktop() -> Result<Vec<KeySymbol>> {
    Ok(Vec::new())
}
