// Shows the note on the fixed inlet while C_out and the share removed visibly add up to more than 1.
homog.painters.push((frame) => {
  const note = document.getElementById("inlet-note");
  if (!note) return;
  const [[C], [percent], [logs]] = ["C_out", "percent_removed", "percent_removed:logs"].map((key) => frame[note.dataset.prefix + key] ?? []);
  if (C === undefined) return;
  note.classList.toggle("applies", C + percent / 100 - 1 > Number(note.dataset.minExcess));
  // With no flow nothing passes, and there is no flux inlet to offer.
  note.classList.toggle("no-flow", logs > 1e11);
});
