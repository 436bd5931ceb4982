//! The look of a picture that is a file of its own.
//!
//! Converters and editors know little CSS, and none of its variables. So each mark has as attributes
//! what `picture.css` gives it on a page.

use crate::html::PICTURE_STYLE;

pub(super) const FONT: &str = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif";

/// A colour of the light theme, which the style sheet has first.
fn colour(name: &str) -> &'static str {
    let value =
        PICTURE_STYLE.split_once(&format!("--{name}: ")).and_then(|it| it.1.split_once(';'));
    value.expect("the style sheet has the colour").0
}

/// The elements, each with the attributes of its class. Users' text has no bare quote to match.
pub(super) fn painted(mut elements: String) -> String {
    let [paper, ink, faint, solvent, blue, orange] =
        ["paper", "ink", "faint", "solvent", "blue", "orange"].map(colour);
    let centred = r#"text-anchor="middle""#;
    let mut looks = vec![
        ("paper".to_owned(), format!(r#"fill="{paper}""#)),
        ("frame".into(), format!(r#"fill="{solvent}" stroke="{faint}""#)),
        ("name".into(), format!(r#"fill="{ink}" font-size="13" font-weight="bold" {centred}"#)),
        ("small".into(), format!(r#"fill="{faint}" font-size="11" {centred}"#)),
        ("note".into(), format!(r#"fill="{faint}""#)),
        ("label".into(), centred.into()),
        ("line".into(), r#"fill="none" stroke-width="1.3""#.into()),
        // One dash goes all round, as CairoSVG would keep the line's dashes under `none`.
        ("head".into(), r#"stroke-dasharray="99 1""#.into()),
    ];
    for (kind, line, head, dashes) in [
        ("debt", faint, faint, "none"),
        ("swap", blue, blue, "7 4"),
        ("gain", blue, paper, "2 3"),
        ("loss", orange, orange, "8 3 2 3"),
    ] {
        let edge = format!(r#"stroke="{line}" fill="{head}" stroke-dasharray="{dashes}""#);
        looks.push((format!("edge {kind}"), edge));
        looks.push((format!("weight {kind}"), format!(r#"fill="{line}""#)));
    }
    for (class, look) in looks {
        let class = format!("class=\"{class}\"");
        elements = elements.replace(&class, &format!("{look} {class}"));
    }
    elements
}
