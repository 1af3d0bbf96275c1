// A track is a batch of frames, solved by the server along one slider. Neighbouring frames are blended.
homog.tracks = (() => {
  const ready = new Map();
  let wanted = null;
  let serial = 0;

  // Slopes for a monotone cubic (that of SciPy's PchipInterpolator), so that a blend never overshoots its two frames.
  // `near` and `far` are the slopes of the chord being blended and of its neighbour, over spans `h` and `k`.
  const inner = (near, h, far, k) => (near * far > 0 ? (3 * (h + k)) / ((h + 2 * k) / near + (2 * h + k) / far) : 0);
  const outer = (near, h, far, k) => near && near * Math.min(Math.max(1 + (h * (1 - far / near)) / (h + k), 0), 3);

  function blend(at, steps, row, t) {
    const [before, h, after] = [-1, 0, 1].map((k) => steps[row + k + 1] - steps[row + k]); // NaN past an end.
    return (i) => {
      const [here, next] = [at(row, i), at(row + 1, i)];
      const chord = (next - here) / h;
      const [left, right] = [(here - at(row - 1, i)) / before, (at(row + 2, i) - next) / after];
      const from = before ? inner(chord, h, left, before) : after ? outer(chord, h, right, after) : chord;
      const to = after ? inner(chord, h, right, after) : before ? outer(chord, h, left, before) : chord;
      return here + h * t * (chord + (1 - t) * ((1 - t) * (from - chord) - t * (to - chord)));
    };
  }

  function unpack(packed, steps) {
    if (packed.constant) return () => packed.constant;
    const { low, step, width, floor } = packed;
    const data = new Uint16Array(homog.files.bytes(packed.data).buffer);
    const at = (row, i) => data[row * width + i];
    return (row, share) => {
      const read = share ? blend(at, steps, row, share) : (i) => at(row, i);
      return Array.from({ length: width }, (_, i) => {
        const value = low + step * read(i);
        if (floor === null) return value;
        return Math.exp(value) > 1.01 * floor ? Math.exp(value) : 0;
      });
    };
  }

  return {
    want(slider) {
      const asked = wanted?.slider === slider && performance.now() - wanted.time < 10000;
      if (ready.has(slider) || asked || !homog.session.page().live || !homog.session.workspace()) return;
      wanted = { slider, serial: ++serial, time: performance.now() };
      homog.setProps("track-request", { data: { ...homog.session.request(), slider, serial } });
    },

    receive({ serial, steps, values }) {
      if (serial !== wanted?.serial) return;
      const { slider } = wanted;
      wanted = null;
      ready.set(slider, { steps, readers: Object.entries(values).map(([key, packed]) => [key, unpack(packed, steps)]) });
      homog.sliders.trackArrived(slider);
    },

    // For how many ms this slider's track has been on its way, or Infinity if it is not.
    awaited: (slider) => (wanted?.slider === slider ? performance.now() - wanted.time : Infinity),

    // Any change spoils every track but that of the slider which made it.
    forget(except) {
      for (const slider of ready.keys()) if (slider !== except) ready.delete(slider);
      if (wanted?.slider !== except) wanted = null;
    },

    at(slider, step) {
      const { steps, readers } = ready.get(slider) ?? { steps: [] };
      if (!(step >= steps[0] && step <= steps.at(-1))) return null;
      const row = steps.findLastIndex((known) => known <= step);
      const share = step === steps[row] ? 0 : (step - steps[row]) / (steps[row + 1] - steps[row]);
      const frame = {};
      for (const [key, read] of readers) {
        if (key.endsWith(":nearest")) frame[key.replace(/:nearest$/, "")] = read(row + Math.round(share), 0);
        else frame[key] = key.endsWith(":absent") ? read(row + Math.round(share), 0) : read(row, share);
      }
      if (frame.unsolved?.[0] > 0) return null;
      for (const key in frame) {
        const absent = frame[`${key}:absent`];
        if (absent) frame[key] = frame[key].map((value, i) => (absent[i] > 0.5 ? null : value));
      }
      return frame;
    },
  };
})();
