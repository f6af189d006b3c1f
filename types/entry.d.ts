// The data of the entry page. These types are global, so the scripts' JSDoc needs no imports.

/** By column, what was typed. */
type Texts = Record<string, string>;
/** By column, what was read. Each column's type is declared by the server, at run time. */
type Values = Record<string, any>;

// From the server: fieldforms/sheets/entry.py writes these.

interface Declarations {
  forms: Record<string, Form>;
  messages: Texts;
  patterns: Texts;
  missing_marks: string[];
  species: { names: string[]; aliases: Texts };
  alphabet: string;
  lookalikes: Texts;
  fish_a_card: number;
  rows_a_side: number;
  length_tolerance_mm: number;
}

interface Form {
  name: string;
  title: string;
  row_is: string;
  usual_at: string[];
  heading: Column[];
  columns: Column[];
  /** `columns` by name, which declarations.js adds. */
  column: Record<string, Column>;
  heading_rules: Rule[];
  rules: Rule[];
  on_paper: string[];
  rare: string[];
  typed: string[];
  carried: string[];
  none_caught: Values;
}

interface Column {
  kind: "text" | "integer" | "number" | "choice" | "boolean" | "date" | "time" | "species" | "size_class" | "site";
  name: string;
  label: string;
  title: string;
  default: string | number | boolean | null;
  choices: [value: string, label: string][];
  free_text: boolean;
  help?: string;
  required?: boolean;
  aliases?: Texts;
  suggestions?: string[];
  minimum?: number;
  maximum?: number;
  max_length?: number;
  pattern?: string;
  pattern_help?: string;
}

type Rule = { field: string; message: string } & ({ when: Texts } | { low: string; high: string });

/** What a device needs to check a season's sheets with no connection. */
interface Kit {
  stock: string;
  year: number;
  /** A kit that an earlier release stored has neither, and its season is a calendar year. */
  first_day?: string;
  last_day?: string;
  name: string;
  species: string;
  version: number;
  locked: boolean;
  last_date: string | null;
  season: {
    time_zone: string;
    simulated: boolean;
    managed_size_class: string;
    sacrifice: string;
    sacrifice_under_mm: number;
  };
  sites: { code: string; name: string; role: string; stream_code: string }[];
  size_classes: { name: string; least_mm: number; least_caf_mm: number | null }[];
  length_conversions: { length_type: string; intercept: number; slope: number }[];
  tag_series: { site: string; first_tag: string; last_tag: string }[];
  tags: [tag: string, sex: string, mef: number, monthDay: string][];
  heads: [number: string, monthDay: string][];
  at_office: Record<string, "voided" | "reviewed" | "corrected">;
  /** By form and site. */
  recent: Record<string, Record<string, Texts[]>>;
  /** When this device last found it current. */
  fetched: number;
}

interface ListedSeason {
  key: string;
  name: string;
  version: number;
  locked: boolean;
}

// On the device: docs/formats.md describes these, and every later release must read them.

interface SheetRecord {
  id: string;
  author: string;
  season: string;
  form: string;
  state: "draft" | "waiting" | "received" | "attention" | "discarded";
  created: number;
  payload?: Payload;
  receipt?: { id: string; form: string; rows: number; version: number; received_at: string };
  refusal?: { code: string; detail: string } | null;
  /** The reason for a correction. */
  amend?: string;
  asReceived?: Row[];
  tried?: number | null;
  filed?: number;
}

interface Row {
  sheet: string;
  key: string;
  order: number;
  typed: Texts;
  seeds: Texts;
  settled?: Texts;
  removed?: boolean;
}

/** A sheet as the server takes it, with its heading's columns beside these. */
interface Payload {
  id: string;
  form: string;
  author: string;
  rows: Values[];
  fished?: string;
  revision?: number;
}

interface Packs {
  [kit: `kit:${string}`]: Kit;
  people: [name: string, seasons: ListedSeason[]][];
  contact: number;
}

interface Stores {
  sheets: { key: string; value: SheetRecord };
  rows: { key: [sheet: string, key: string]; value: Row };
  packs: { key: string; value: unknown };
}

// Worked out on the page.

interface Fault {
  error: string;
  cause: string;
}

interface HeadingReading {
  row: Row;
  text: Texts;
  values: Values;
  errors: Record<string, Fault>;
}

interface Reading extends HeadingReading {
  offers: Texts;
  derived: Texts;
  tag: string;
  head: string;
}

interface Warning {
  column: string;
  text: string;
  suggestions?: { value: string; label: string }[];
  advice?: boolean;
  urgent?: boolean;
  late?: boolean;
}

interface Problem {
  row: Row;
  column: string;
  text: string;
  warning?: boolean;
}

/** A fish that bears a tag or a head number. One on the open sheet has its `row` and `number`. */
interface KnownFish {
  date: string;
  tag?: string;
  sex?: string;
  mef?: number | null;
  row?: string;
  number?: number;
}
