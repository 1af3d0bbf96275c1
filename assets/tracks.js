// A track is a batch of frames, solved by the server along one slider. Neighbouring frames are blended.
homog.tracks = (() => {
  const ready = new Map();
  let wanted = null;
  let serial = 0;

  function unpack(packed) {
    if (packed.constant) return () => packed.constant;
    const { low, step, width, floor } = packed;
    const data = new Uint16Array(homog.files.bytes(packed.data).buffer);
    return (row, share) =>
      Array.from({ length: width }, (_, i) => {
        const here = data[row * width + i];
        const value = low + step * (share ? here + share * (data[(row + 1) * width + i] - here) : here);
        if (floor === null) return value;
        return Math.exp(value) > 1.01 * floor ? Math.exp(value) : 0;
      });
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
      ready.set(slider, { steps, readers: Object.entries(values).map(([key, packed]) => [key, unpack(packed)]) });
      homog.sliders.trackArrived(slider);
    },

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
      return Object.fromEntries(readers.map(([key, read]) => [key, read(row, share)]));
    },
  };
})();
