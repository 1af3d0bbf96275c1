// The globals that Dash, Plotly and the unchecked scripts define, as checked scripts see them.
// A script that adds to `homog` declares its part in a file of its own in this folder: `interface Homog { … }` merges.

/** Named lists of numbers, in which null stands for a missing value. */
type Frame = Record<string, (number | null)[]>;

/** The element in which Plotly has drawn a figure. */
interface Plot extends HTMLElement {
  data: Record<string, any>[];
  layout: Record<string, any>;
}

/** The object that one unchecked script returns. Its members are not typed. */
type Unchecked = Record<string, any>;

interface Homog {
  /** What a click on a button does, by the button's `data-command`. */
  commands: Record<string, (button: HTMLButtonElement) => unknown>;
  /** The functions that are called with each frame. */
  painters: ((frame: Frame) => unknown)[];
  /** The SVG at a given width of each picture that is not a plot, by its id. */
  pictures: Record<string, (width: number) => string>;

  follow(plot: Plot): void;
  format(value: number, digits: number): string;
  paint(frame: Frame): void;
  plotOf(id: string): Plot | null | undefined;
  say(near: string, lines: string[], failed?: boolean): HTMLElement;
  setProps(id: string, props: Record<string, unknown>): void;
  stored(store: "localStorage" | "sessionStorage", key: string, value?: string): string | null | undefined;
  toast(text: string): void;

  address: Unchecked;
  canvas: Unchecked;
  cell: Unchecked;
  connection: Unchecked;
  controls: Unchecked;
  drawing: Unchecked;
  editor: Unchecked;
  files: Unchecked;
  jobs: Unchecked;
  lattice: Unchecked;
  look: Unchecked;
  session: Unchecked;
  shapes: Unchecked;
  sliders: Unchecked;
  tracks: Unchecked;
}

declare var homog: Homog;
declare var Plotly: Unchecked;
declare var dash_clientside: Unchecked;
