//! The network with each bank's fate.

use seqclear_model::{BankId, Network};

use crate::draw::fates::{Fates, Standing};
use crate::draw::figure::{Figure, Overlay};
use crate::html::escape;
use crate::text::numbers::{count, counted};

/// Every bank is named in a network of up to this many. A larger one names this many of each fate.
const ALL_NAMED: usize = 200;
const NAMED_EACH: usize = 40;
/// A wider picture is too small to read on a phone.
const PHONE_WIDTH: f64 = 440.0;

pub(super) fn network(network: &Network, fates: &Fates) -> String {
    let overlay = Overlay::FatesOnly(fates);
    let figure = Figure::with_ends(network, overlay);
    let figure = figure.unwrap_or_else(|| Figure::without_ends(network, overlay));
    let mut body = "<section id=\"fates\">\n<h2>Each bank's fate</h2>\n".to_owned();
    if figure.banks.len() < network.banks().len() {
        body.extend(Standing::ALL.map(|standing| roll(network, fates, standing)));
    }
    body += "<figure>";
    if figure.banks.len() < network.banks().len() {
        body += "<h3>The hardest hit, and what links them</h3>";
    }
    if figure.width() > PHONE_WIDTH {
        body += "<label class=\"enlarge\"><input type=\"checkbox\">Enlarge the picture</label>";
    }
    body + &figure.with_fates(fates) + "</figure>\n</section>\n"
}

/// The banks of one fate, as a tile each.
fn roll(network: &Network, fates: &Fates, standing: Standing) -> String {
    let (banks, look) = (fates.banks_with(standing), standing.look());
    if banks.is_empty() {
        return String::new();
    }
    let most = if network.banks().len() <= ALL_NAMED { ALL_NAMED } else { NAMED_EACH };
    let tile = |&bank: &BankId| {
        format!("<li class=\"{}\">{}</li>", look.class, escape(&network.bank(bank).name))
    };
    let mut tiles: String = banks.iter().take(most).map(tile).collect();
    if banks.len() > most {
        tiles += &format!("<li class=\"rest\">and {} more</li>", count(banks.len() - most));
    }
    format!(
        "<div class=\"roll\"><h3>{}<small>{}{}</small></h3><ul>{tiles}</ul></div>\n",
        counted(banks.len(), "bank"),
        look.sign,
        look.meaning
    )
}
