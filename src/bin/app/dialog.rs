//! A button that opens a modal dialog.

use leptos::html::Dialog;
use leptos::prelude::*;

/// Closes the dialog that holds the caller.
#[derive(Clone, Copy)]
pub struct Closer(RwSignal<bool>);

impl Closer {
    pub fn close(self) {
        self.0.set(false);
    }
}

/// `content` is built each time that the dialog opens.
pub fn dialog_button(
    label: &'static str,
    class: &'static str,
    title: &'static str,
    content: impl Fn(Closer) -> AnyView + Send + Sync + 'static,
) -> AnyView {
    button_and_dialog(label, class, title, Box::new(content))
}

/// Not generic, so that the page holds its code once.
fn button_and_dialog(
    label: &'static str,
    class: &'static str,
    title: &'static str,
    content: Box<dyn Fn(Closer) -> AnyView + Send + Sync>,
) -> AnyView {
    let (node, open) = (NodeRef::<Dialog>::new(), RwSignal::new(false));
    Effect::new(move |_| {
        let dialog = node.get()?;
        if open.get() { dialog.show_modal().ok() } else { dialog.open().then(|| dialog.close()) }
    });
    // The second press of a double click may fall beside a dialog that the first has opened or shrunk.
    let on_backdrop = move |event: web_sys::MouseEvent| {
        if event.target() == event.current_target() && event.detail() < 2 {
            open.set(false);
        }
    };
    view! {
        <button type="button" class=class aria-haspopup="dialog" on:click=move |_| open.set(true)>{label}</button>
        <dialog node_ref=node aria-label=title on:close=move |_| _ = open.try_set(false) on:mousedown=on_backdrop>
            {move || open.get().then(|| view! {
                <div class="sheet">
                    <div class="head">
                        <h2>{title}</h2>
                        <button type="button" aria-label="Close" on:click=move |_| open.set(false)>"×"</button>
                    </div>
                    {untrack(|| content(Closer(open)))}
                </div>
            })}
        </dialog>
    }
    .into_any()
}
