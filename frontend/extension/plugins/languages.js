// Each language's description is in its kernelspec, so whatever is installed is known here.

export function installedLanguages(app) {
  const specs = Object.values(app.serviceManager.kernelspecs.specs?.kernelspecs ?? {});
  const descriptions = specs.map((spec) => spec.metadata?.esokernel).filter(Boolean);
  return [...new Map(descriptions.map((language) => [language.name, language])).values()];
}

// The description of a notebook's language, if it is a stack language.
export function languageOf(app, panel) {
  const wanted = panel?.model?.getMetadata("kernelspec")?.language;
  return installedLanguages(app).find(({ name }) => name === wanted);
}
