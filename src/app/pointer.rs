//! Finds what a click was aimed at, in a widget whose content may move while the button is down.

use egui::Response;

/// If the widget has been clicked, returns what `pick` found under the pointer when the button went down. What the
/// widget shows may have moved on since.
pub fn clicked_on<T: Clone + Send + Sync + 'static>(
    response: &Response,
    pick: impl FnOnce(egui::Pos2) -> T,
) -> Option<T> {
    let context = &response.ctx;
    let id = response.id.with("pressed on");
    if let Some(pointer) = response.interact_pointer_pos()
        && context.input(|input| input.pointer.primary_pressed())
    {
        let pressed_on = pick(pointer);
        context.data_mut(|data| data.insert_temp(id, pressed_on));
    }
    if response.clicked() { context.data(|data| data.get_temp(id)) } else { None }
}
