// The views that are chosen by the input's format, whatever the rules' formalism. Each exports `formats`.

const VIEWS = [];

export const viewOfFormat = (format) => VIEWS.find((view) => view.formats.includes(format));
