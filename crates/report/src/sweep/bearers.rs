//! A bar for each scenario, split by who bears its loss.

use seqclear_model::Network;

use super::rows::Row;
use crate::html::escape;
use crate::picture::legend::{Key, legend};
use crate::text::amounts::Money;
use crate::text::bearers::{Bearer, bearers};

/// What is proven to be lost is solid, and what may be lost besides is pale. A gain has no bar.
pub(super) fn bars(network: &Network, rows: &[Row]) -> String {
    let (money, mut bearers) = (Money::of(network), bearers(network));
    let ends = |row: &Row, bearer: &Bearer| {
        let loss = row.split().map(bearer.loss);
        loss.map_or([0.0; 2], |it| [it.start(), it.end()].map(|end| end.to_f64().max(0.0)))
    };
    bearers.retain(|bearer| rows.iter().any(|row| ends(row, bearer)[1] > 0.0));
    let length = |row: &Row| bearers.iter().map(|bearer| ends(row, bearer)[1]).sum::<f64>();
    let longest = rows.iter().map(length).fold(0.0, f64::max);
    if !longest.is_normal() {
        return String::new();
    }
    let (mut plot, mut has_leeway) = ("<div class=\"plotted\">\n".to_owned(), false);
    for (row, split) in rows.iter().filter_map(|row| Some((row, row.split()?))) {
        let (mut track, mut at) = (String::new(), 0.0);
        for bearer in &bearers {
            let [sure, most] = ends(row, bearer).map(|end| 100.0 * end / longest);
            let title = escape(&format!("{}: {}", bearer.name, money.range((bearer.loss)(split))));
            for (class, from, width) in [("", at, sure), (" open", at + sure, most - sure)] {
                if width >= 0.05 {
                    has_leeway |= !class.is_empty();
                    track += &format!(
                        "<rect class=\"borne {}{class}\" x=\"{from:.2}%\" width=\"{width:.2}%\" \
                         height=\"14\"><title>{title}</title></rect>",
                        bearer.heading.to_lowercase()
                    );
                }
            }
            at += most;
        }
        let total = &split.shock + split.destroyed.start()..=&split.shock + split.destroyed.end();
        let [label, total] = [row.label(network), money.range(&total)].map(|text| escape(&text));
        plot += &format!(
            "<div><span>{label}</span><strong>{total}</strong><svg class=\"track\">{track}</svg></div>\n"
        );
    }
    let key = |class: &str, meaning| {
        let sample = format!("<rect class=\"borne {class}\" y=\"2\" width=\"32\" height=\"12\"/>");
        Key::new(sample, meaning)
    };
    let keys = bearers.iter().map(|bearer| key(&bearer.heading.to_lowercase(), bearer.name));
    let open = has_leeway.then(|| key("owners open", "pale: the rest of a proven range"));
    format!("{plot}</div>\n{}", legend(keys.chain(open)))
}
