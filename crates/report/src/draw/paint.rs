//! The look of a picture that is a file of its own.
//!
//! Converters and editors know little CSS, and none of its variables. So each mark has as attributes
//! what `picture.css` gives it on a page.

use std::collections::HashMap;

use crate::html::PICTURE_STYLE;

pub(super) const FONT: &str = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif";
const CENTRED: &str = r#"text-anchor="middle""#;
const GROUP: &str = "<g class=\"";

/// A colour of the light theme, which the style sheet has first.
fn colour(name: &str) -> &'static str {
    let value =
        PICTURE_STYLE.split_once(&format!("--{name}: ")).and_then(|it| it.1.split_once(';'));
    value.expect("the style sheet has the colour").0
}

/// The elements, each with the attributes of its class. Users' text has no bare quote to match.
pub(super) fn painted(elements: &str) -> String {
    // A box's frame and text follow the opening of its group, whose last class is its mark.
    let mut looks = HashMap::new();
    let paint = |group: &str| {
        let mark = group.split('"').next().and_then(|classes| classes.rsplit(' ').next());
        let mark = mark.unwrap_or_default().to_owned();
        let looks = looks.entry(mark).or_insert_with_key(|mark| box_looks(mark));
        with_attributes(group.to_owned(), looks)
    };
    let groups = Vec::from_iter(elements.split(GROUP).map(paint));
    with_attributes(groups.join(GROUP), &other_looks())
}

fn with_attributes(mut elements: String, looks: &[(String, String)]) -> String {
    for (class, look) in looks {
        let class = format!("class=\"{class}\"");
        elements = elements.replace(&class, &format!("{look} {class}"));
    }
    elements
}

/// The attributes of each class within a box that has this mark.
fn box_looks(mark: &str) -> Vec<(String, String)> {
    let (fill, border, stroke) = match mark {
        "shock" => ("deep", "faint", ""),
        "default" => ("orange", "faint", ""),
        "maybe" => ("lost", "faint", ""),
        "undecided" => ("paper", "orange", r#" stroke-width="2" stroke-dasharray="5 3""#),
        "floor" => ("solvent", "orange", r#" stroke-width="3""#),
        "reference" => ("paper", "blue", r#" stroke-width="1.5""#),
        _ => ("solvent", "faint", ""),
    };
    let is_dark = ["shock", "default"].contains(&mark);
    let [ink, faint] = if is_dark { ["paper"; 2] } else { ["ink", "faint"] }.map(colour);
    let [fill, border] = [fill, border].map(colour);
    vec![
        ("frame".into(), format!(r#"fill="{fill}" stroke="{border}"{stroke}"#)),
        ("name".into(), format!(r#"fill="{ink}" font-size="13" font-weight="bold" {CENTRED}"#)),
        ("rate".into(), format!(r#"fill="{ink}" {CENTRED}"#)),
        ("small".into(), format!(r#"fill="{faint}" font-size="11" {CENTRED}"#)),
    ]
}

fn other_looks() -> Vec<(String, String)> {
    let [paper, faint, blue, orange] = ["paper", "faint", "blue", "orange"].map(colour);
    let mut looks = vec![
        ("paper".to_owned(), format!(r#"fill="{paper}""#)),
        ("note".into(), format!(r#"fill="{faint}""#)),
        ("label".into(), CENTRED.into()),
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
    looks
}
