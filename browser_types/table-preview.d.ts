/** Keywords of the table readers, as text. */
type TableDecisions = Partial<Record<"sheet" | "heading_row" | "columns" | "skip_rows", string>>;

interface PreviewColumn {
  title: string;
  role: string;
  unit: string;
  in_doubt: boolean;
  /** The role, and any unit, that the user has given it, as in "diameter (µm)". */
  decided: string;
}

interface PreviewRow {
  number: number;
  cells: string[];
  use: "above" | "headings" | "data" | "skipped";
  in_doubt: boolean;
}

/** What `preview_json` in components/table_preview.py writes. */
interface TablePreview {
  sheets: string[];
  sheet: string;
  columns: PreviewColumn[];
  rows: PreviewRow[];
  runs_across: boolean;
  roles: Record<string, { label: string; gives: string | null; units: string[]; offered: boolean }>;
  decisions: TableDecisions;
}
