//! What people call the columns.

use super::Column;

/// Words that give a column's unit, and do not change what it holds.
const UNITS: &str = "in eur euro euros usd gbp chf jpy k m mm mn mio mln bn thousand thousands \
    million millions billion billions";
/// Words that may follow the name of a party, as in `lender_id`.
const PARTY_ENDINGS: [&str; 7] = ["bankname", "bankid", "name", "id", "bank", "code", "lei"];
const TOTALS: &str = "total totals subtotal sum sums all totale totaal gesamt summe";

/// The lower-case words of a text.
fn words(text: &str) -> impl Iterator<Item = String> {
    let words = text.split(|character: char| !character.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(str::to_lowercase)
}

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// A header without case, punctuation, units or year: `Ext. Assets (EUR m)` gives `extassets`.
pub(super) fn key(header: &str) -> String {
    let is_year = |word: &str| word.len() == 4 && word.parse::<u16>().is_ok();
    words(header).filter(|word| !is_among(word, UNITS) && !is_year(word)).collect()
}

/// Whether a label has a word such as `Total`.
pub(super) fn mentions_total(label: &str) -> bool {
    let is_total = |word: &str| is_among(word, TOTALS) || word.ends_with("sums");
    words(label).any(|word| is_total(&word))
}

/// Whether a label says nothing but `Total`, or the like.
pub(super) fn is_total(label: &str) -> bool {
    let key = key(label);
    is_among(&key, TOTALS) || is_among(&key, "grandtotal allbanks totalallbanks rowsums colsums")
}

impl Column {
    /// The keys of the headers that mean this column, in ranks from the plainest down.
    fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::Bank => &[
                "bank banks",
                "bankname",
                "name names",
                "institution institutionname entity firm node label",
                "bankid bankcode",
                "id code lei ticker",
                "country",
            ],
            Self::Assets => &[
                "externalassets externalasset extassets extasset assetsexternal outsideassets",
                "assets asset",
            ],
            Self::Liabilities => &[
                "externalliabilities externalliability extliabilities extliability extliab \
                 externalliab liabilitiesexternal outsideliabilities",
                "liabilities liability",
            ],
            Self::Debtor => &["debtor borrower obligor"],
            Self::Creditor => &["creditor lender"],
            Self::Amount => &[
                "amount amounts",
                "exposure exposures value weight debt loan liability liabilities claim claims \
                 principal notional balance outstanding exposureamount loanamount",
            ],
            Self::Seller => &["seller protectionseller writer", "debtor"],
            Self::Buyer => &["buyer protectionbuyer holder", "creditor"],
            Self::Reference => &["referenceentity refentity underlying", "reference ref"],
            Self::Notional => &["notional notionalamount", "amount weight"],
        }
    }

    /// How well a header's key names this column, where 0 is best.
    pub(super) fn rank(self, key: &str) -> Option<usize> {
        let ranks = self.spellings();
        let rank = |key: &str| ranks.iter().position(|rank| is_among(key, rank));
        rank(key).or_else(|| {
            let mut endings = PARTY_ENDINGS.iter().enumerate().filter(|_| self.is_party());
            endings
                .find_map(|(at, end)| Some(rank(key.strip_suffix(end)?)? + (at + 1) * ranks.len()))
        })
    }

    /// Whether the column holds amounts, not names.
    pub(super) fn is_amount(self) -> bool {
        matches!(self, Self::Assets | Self::Liabilities | Self::Amount | Self::Notional)
    }

    pub(super) fn is_required(self) -> bool {
        self != Self::Liabilities
    }

    fn is_party(self) -> bool {
        !self.is_amount() && self != Self::Bank
    }
}
