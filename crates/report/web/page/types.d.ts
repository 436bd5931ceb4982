// The data that `src/explore/html` writes into the page. Banks are positions in `Data.banks`.

type Rate = [text: string, value: number];
type Span = [text: string, low: number, high: number];
type Banks = [first: number[], count: number];
type Amount = [text: string, value: number];
type Choice = [move: Move, state: number, changed: [entry: number, amount: Amount][]];

interface Move {
  bank: number;
  to: Rate;
  assets: string;
  liabilities: string;
  then: Banks;
  why: string[];
}

interface Walk {
  choices: Choice[][];
  entries: { bank: number; phrases: [string, string]; seen: Amount; now: Amount }[];
}

interface Run {
  label: string;
  note: string;
  moves: Move[];
  outcome: { name: string; rates: [bank: number, rate: Rate][] } | null;
  cut: boolean;
  cycleFrom: number | null;
  listed: number | null;
  length: number | null;
}

interface BankRange {
  bank: number;
  fate: string;
  sure: boolean;
  proven: Span;
  seen: Span | null;
  /** What it leaves unpaid, and its loss: each to read, and to sort by. */
  money: [string, number][] | null;
}

interface Data {
  banks: string[];
  unit: string | null;
  /** For each bank that has any, what decides its rate besides its assets and liabilities. */
  terms: Record<number, [label: string, value: string][] | undefined>;
  firstUpdatable: Banks;
  tentative: boolean;
  runs: Run[];
  walk: Walk | null;
  listedNote: string;
  distribution: { bars: [defaults: number, text: string, ways: number][]; note: string };
  ranges: { rows: BankRange[]; note: string };
}

/** A moment of a run. */
interface Frame {
  run: Run;
  position: number;
  /** Whether this is the outcome of a run whose moves stop short of it. */
  beyond: boolean;
  /** The banks that have announced. */
  rates: Map<number, Rate>;
  move: Move | undefined;
  /** The rate of that move's bank before it. */
  from: Rate;
  ready: Banks;
}

/** A bank or a group of banks, as a row of the timeline. */
interface Row {
  name: string;
  banks: number[];
  /** The number of groups that it lies within. */
  depth: number;
  /** The lowest rate of any of its banks on the page. */
  lowest: number;
}

interface Column<Item> {
  title: string;
  cell: (item: Item) => Node | string;
  key?: (item: Item) => number | string;
  /** A plot takes the spare width. On a phone, long text takes a line of its own. */
  kind?: "plot" | "long";
}
