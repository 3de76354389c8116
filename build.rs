//! Typesets the guides in docs/guides/ for the page: Markdown to HTML, and TeX to MathML.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "page")]
    {
        guides::write().expect("the guides can be typeset");
        // scripts/first-download.js follows the relocations to split the page in two.
        if std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "wasm") {
            println!("cargo::rustc-link-arg-bin=app=--emit-relocs");
        }
    }
}

#[cfg(feature = "page")]
mod guides {
    use std::error::Error;
    use std::path::Path;
    use std::{env, fs};

    use pulldown_cmark::{Event, Options};
    use pulldown_latex::config::DisplayMode;
    use pulldown_latex::{Parser, RenderConfig, Storage};

    /// Writes a Rust slice of (study, HTML).
    pub fn write() -> Result<(), Box<dyn Error>> {
        println!("cargo::rerun-if-changed=docs/guides");
        let mut guides = Vec::new();
        for entry in fs::read_dir("docs/guides")? {
            let path = entry?.path();
            let html = typeset(&fs::read_to_string(&path)?)
                .map_err(|error| format!("{}: {error}", path.display()))?;
            guides.push((path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), html));
        }
        guides.sort();
        Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("guides.rs"), format!("&{guides:?}"))?)
    }

    fn typeset(markdown: &str) -> Result<String, Box<dyn Error>> {
        let events =
            pulldown_cmark::Parser::new_ext(markdown, Options::ENABLE_MATH).map(|event| match event {
                Event::InlineMath(tex) => mathml(&tex, DisplayMode::Inline),
                Event::DisplayMath(tex) => mathml(&tex, DisplayMode::Block),
                other => Ok(other),
            });
        let mut html = String::new();
        pulldown_cmark::html::push_html(&mut html, events.collect::<Result<Vec<_>, _>>()?.into_iter());
        Ok(html)
    }

    fn mathml(tex: &str, display_mode: DisplayMode) -> Result<Event<'static>, Box<dyn Error>> {
        let (storage, mut mathml) = (Storage::new(), String::new());
        let config = RenderConfig { display_mode, ..RenderConfig::default() };
        pulldown_latex::push_mathml(&mut mathml, Parser::new(tex, &storage), config)?;
        if mathml.contains("<merror") {
            return Err(format!("cannot read the formula {tex}").into());
        }
        // The crate writes \mu as the micro sign, which stays upright, and spaces a slash like a plus.
        let mathml = mathml.replace('\u{b5}', "\u{3bc}").replace("<mo>/</mo>", "<mi>/</mi>");
        Ok(Event::InlineHtml(mathml.into()))
    }
}
