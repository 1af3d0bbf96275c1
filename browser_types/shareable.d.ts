interface Homog {
  /** The address to give to others for a link of this dashboard, and a note for its sender, which may be empty. */
  shareable(link: string): { address: string; note: string };
}
