//! What people call the columns.

use super::Column;
use super::options::COLUMNS;
use super::units::{self, Mention, is_among};

pub(super) use super::units::key;

/// Words that may follow the name of a party, as in `lender_id`.
const PARTY_ENDINGS: [&str; 7] = ["bankname", "bankid", "name", "id", "bank", "code", "lei"];
const TOTALS: &str = "total totals subtotal sum sums all totale totaal gesamt summe";
/// The two ends of an edge, which do not say who owes.
const EDGE_ENDS: [&str; 2] = ["source src from origin", "target dst dest destination to"];
/// The keys of the headers under which tables number their banks.
const NUMBERINGS: &str = "index idx nodeid no nr number bankno banknumber identifier";
/// The rank of `Total assets` and `Total liabilities`.
pub(super) const TOTAL_RANK: usize = 2;

/// The lower-case words of a text.
fn words(text: &str) -> impl Iterator<Item = String> {
    let words = text.split(|character: char| !character.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(str::to_lowercase)
}

/// The first year in a text.
pub(super) fn year(text: &str) -> Option<u16> {
    words(text).find_map(|word| units::as_year(&word))
}

/// Whether a header is one such as `Year` or `Date`.
pub(super) fn is_period(header: &str) -> bool {
    is_among(&key(header), "year years date period quarter month maturity asof")
}

/// Whether a header is that of the rows' own numbers, as `Loan id` or the blank of pandas are.
pub(super) fn is_serial(header: &str) -> bool {
    let (key, owners) = (key(header), "loan contract trade deal transaction edge row unnamed0");
    let rest = owners.split(' ').find_map(|owner| key.strip_prefix(owner)).unwrap_or(&key);
    rest.is_empty() || is_among(rest, "id no nr number ref reference index")
}

/// Whether the numbers below a header only tell things apart.
pub(super) fn is_label(header: &str) -> bool {
    is_numbered(header)
        || is_identifier(header)
        || is_period(header)
        || ends_in(header, "id no nr number code key rank date")
}

/// Whether a column of a table of losses says who the banks are, or how large. `Year 2025` and
/// `Run #2` are scenarios.
pub(super) fn describes_banks(header: &str) -> bool {
    let key = key(header);
    let others = "unnamed0 rank rwa cet1 note notes comment comments remark remarks unitmult";
    if header.contains(|it: char| it.is_ascii_digit())
        && year(header).is_none()
        && !is_among(&key, others)
    {
        return false;
    }
    header == "#"
        || is_among(&key, others)
        || is_among(&key, NUMBERINGS)
        || Column::Bank.rank(&key).is_some()
        || super::balance::FIGURES.iter().any(|figure| figure.rank(&key).is_some())
        || year(header).is_none() && (is_period(header) || ends_in(header, "id code lei date"))
}

/// Whether they are labels or shares.
pub(super) fn is_no_amount(header: &str) -> bool {
    is_label(header) || is_no_money(header) || ends_in(header, "rate ratio")
}

fn ends_in(header: &str, endings: &str) -> bool {
    // `Debt at reporting date` is a debt.
    !words(header).any(|word| word == "at")
        && words(header).last().is_some_and(|word| is_among(&word, endings))
}

/// Whether a header says that it counts or numbers things, as `Loan #` does.
pub(super) fn is_numbered(header: &str) -> bool {
    header.contains(['#', '№']) || is_count(header)
}

/// Whether a header is that of a pivot table which counts.
pub(super) fn is_count(header: &str) -> bool {
    header.starts_with("Count of ")
}

/// Whether a label has a word that rows about several banks have.
pub(super) fn is_summary(label: &str) -> bool {
    mentions_total(label)
        || words(label).any(|word| is_among(&word, "average mean median which memo"))
}

/// Whether a header says that it holds no money, whatever its words.
pub(super) fn is_no_money(header: &str) -> bool {
    is_numbered(header) || units::in_header(header).contains(&Mention::Share)
}

/// What a column says of the amounts in its row.
#[derive(Clone, Copy)]
pub(super) enum UnitColumn {
    Currency,
    Unit,
    /// A power of ten, as under the `UNIT_MULT` of statistical offices.
    Exponent,
    /// A unit, or something else such as a business unit.
    Maybe,
    /// A currency or several units, but only if it has nothing else.
    Unknown,
}

pub(super) fn unit_column(header: &str) -> Option<UnitColumn> {
    let key = key(header);
    let has = |parts: &str| parts.split(' ').any(|part| key.contains(part));
    Some(match &*key {
        // These tell what the amounts were converted from.
        _ if has("rate original") => return None,
        "unitmult" => UnitColumn::Exponent,
        "unit" | "units" | "unitofmeasure" | "unitmeasure" => UnitColumn::Unit,
        _ if has("currency ccy währung devise") || is_among(&key, "cur curr") => {
            UnitColumn::Currency
        }
        _ if has("unit scal multiplier denomination") => UnitColumn::Maybe,
        _ => UnitColumn::Unknown,
    })
}

/// Whether a header is one such as `Index` or `No.`
pub(super) fn is_numbering(header: &str) -> bool {
    is_among(&key(header), NUMBERINGS)
}

/// Whether a column of the bank table is there to tell the banks apart.
pub(super) fn is_identifier(header: &str) -> bool {
    let key = key(header);
    is_numbering(header) || header == "#" || key != "country" && Column::Bank.rank(&key).is_some()
}

/// 0 for a header such as `Source` or `from_id`, and 1 for one such as `Target`.
pub(super) fn edge_end(header: &str) -> Option<usize> {
    let key = key(header);
    let stems = ["", "node"].iter().chain(&PARTY_ENDINGS).filter_map(|end| key.strip_suffix(end));
    stems.filter_map(|stem| EDGE_ENDS.iter().position(|ends| is_among(stem, ends))).next()
}

/// Whether a label has a word such as `Total`.
pub(super) fn mentions_total(label: &str) -> bool {
    let is_total =
        |word: &str| is_among(word, TOTALS) || word.ends_with("sums") || word.ends_with("summe");
    words(label).any(|word| is_total(&word))
}

/// Whether a header has one of these words.
pub(super) fn has_word(header: &str, list: &str) -> bool {
    words(header).any(|word| is_among(&word, list))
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
                "externalassets externalasset extassets extasset assetsexternal outsideassets \
                 totalexternalassets",
                "assets asset",
                "totalassets totalasset assetstotal totassets balancesheettotal",
            ],
            Self::Liabilities => &[
                "externalliabilities externalliability extliabilities extliability extliab \
                 externalliab liabilitiesexternal outsideliabilities totalexternalliabilities",
                "liabilities liability",
                "totalliabilities totalliability liabilitiestotal totliabilities totalliab",
            ],
            Self::InterbankAssets => &[
                "interbankassets interbankasset assetsinterbank totalinterbankassets ibassets",
                "interbankloans interbanklending interbankclaims claimonbanks claimsonbanks \
                 loanstocreditinstitutions loanstobanks loansandadvancestobanks \
                 loansadvancestobanks duefrombanks",
            ],
            Self::InterbankLiabilities => &[
                "interbankliabilities interbankliability liabilitiesinterbank interbankliab \
                 totalinterbankliabilities ibliabilities",
                "interbankborrowing interbankborrowings liabilitytobanks liabilitiestobanks \
                 amountsowedtocreditinstitutions depositsfrombanks depositsbybanks duetobanks",
            ],
            Self::Equity => &[
                "equity totalequity bookequity shareholdersequity totalshareholdersequity networth \
                 equitycapital capitalandreserves",
                "capital",
            ],
            Self::SeniorLiabilities => &[
                "seniorliabilities seniorliability seniorliab ofwhichsenior \
                 ofwhichseniorliabilities",
                "customerdeposits depositsfromcustomers depositsbycustomers customeraccounts \
                 duetocustomers liabilitiestocustomers amountsowedtocustomers seniordeposits \
                 totalcustomerdeposits ofwhichcustomerdeposits",
                "deposits totaldeposits ofwhichdeposits",
            ],
            Self::CapitalFloor => &["capitalfloor equityfloor", "minimumcapital minimumequity"],
            Self::Alpha => &["alpha α"],
            Self::Beta => &["beta β"],
            Self::OutsideReference => &[
                "outsidereference outsidereferences referenceentity reference references \
                 referencename refentity underlying",
                "name names entity issuer",
                "country sovereign state firm company",
            ],
            Self::Recovery => &["recovery recoveries recoveryrate recoveryrates"],
            Self::Id => &[],
            Self::Debtor => &["debtor borrower obligor"],
            Self::Creditor => &["creditor lender"],
            Self::Amount => &[
                "amount amounts",
                "exposure exposures value weight debt loan liability liabilities claim claims \
                 principal notional balance outstanding exposureamount loanamount",
                "weights values loans debts",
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
        // A pivot table heads its amounts so.
        let key = key
            .strip_prefix("sumof")
            .or(key.strip_suffix("sum"))
            .filter(|_| self.is_amount())
            .unwrap_or(key);
        let rank = |key: &str| ranks.iter().position(|rank| is_among(key, rank));
        rank(key).or_else(|| {
            let mut endings = PARTY_ENDINGS.iter().enumerate().filter(|_| self.is_party());
            endings
                .find_map(|(at, end)| Some(rank(key.strip_suffix(end)?)? + (at + 1) * ranks.len()))
        })
    }

    /// Whether a header's key names any column.
    pub(super) fn is_known(key: &str) -> bool {
        COLUMNS.iter().any(|(column, _)| column.rank(key).is_some())
    }

    /// Whether the column holds amounts of money.
    pub fn is_amount(self) -> bool {
        !self.is_name() && !self.is_share()
    }

    pub(super) fn is_name(self) -> bool {
        self.is_party() || matches!(self, Self::Bank | Self::Id | Self::OutsideReference)
    }

    pub(super) fn is_share(self) -> bool {
        matches!(self, Self::Alpha | Self::Beta | Self::Recovery)
    }

    pub(super) fn is_required(self) -> bool {
        !self.is_share() && !super::balance::FIGURES[1..].contains(&self)
    }

    fn is_party(self) -> bool {
        matches!(self, Self::Debtor | Self::Creditor | Self::Seller | Self::Buyer | Self::Reference)
    }
}
