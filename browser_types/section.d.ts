// The film of a filter with no cells. See homog_app/pages/lifetime/film.py.

/** A band of a strip. `tint` names the field that colours it, and `fill` the one that fills its grains. */
interface Lane {
  tint: string;
  fill?: string;
  name?: string;
  colour?: string;
  /** The tint goes as the field to this power. */
  power?: number;
}

/** What all the strips of a film share. */
interface SectionFilm {
  most: number;
  colour: string;
  lanes: Lane[];
  gauges: { curve: string; words: string }[];
}

/** One strip at the clock's time. Each of its fields is a member too, with a value at each of `x`. */
interface SectionStill extends Record<string, any> {
  x: number[];
  /** The depth is in m. The places of the faces, and the cakes' thicknesses, are shares of it. */
  section?: { depth: number[]; sizes: number[]; faces?: number[] };
  lanes: Partial<Lane>[];
  gauges?: number[];
  cakes?: number[];
}

interface Homog {
  section: {
    draw(stills: SectionStill[], index: number, film: SectionFilm, width: number, height: number): string;
    status(still: SectionStill, film: SectionFilm, ending: string, width: number): string;
  };
}
