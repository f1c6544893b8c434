//! What a click is on.

use egui::Response;

/// If the widget has been clicked, what `under` gave for the pointer when the button went down. What the widget shows may
/// have moved on since.
pub fn clicked_on<T: Clone + Send + Sync + 'static>(
    response: &Response,
    under: impl FnOnce(egui::Pos2) -> T,
) -> Option<T> {
    let (window, id) = (&response.ctx, response.id.with("pressed on"));
    if let Some(pointer) =
        response.interact_pointer_pos().filter(|_| window.input(|input| input.pointer.primary_pressed()))
    {
        let pressed_on = under(pointer);
        window.data_mut(|data| data.insert_temp(id, pressed_on));
    }
    window.data(|data| data.get_temp(id)).filter(|_| response.clicked())
}
