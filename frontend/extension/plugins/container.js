// A module federation container, written out by hand so that no bundler is needed.
// Jupyter loads this script, passes its shared packages to init, and asks get for the plug-ins.
// The folder must not be called static: Jupyter lets browsers keep such files for a year, unchecked.
(() => {
  const here = new URL(document.currentScript.src);
  const beside = (file) => new URL(file, here).href;
  let scope;

  class NotShared extends Error {}

  async function shared(name) {
    const versions = Object.values(scope[name] ?? {});
    if (!versions.length) throw new NotShared(name);
    const factory = await (versions.find((version) => version.loaded) ?? versions[0]).get();
    return factory();
  }

  // A front end such as Voila lacks some packages and services. A plug-in that needs one stays out.
  function onlyWhereServed({ requires = [], optional = [], activate, ...rest }) {
    return {
      ...rest,
      optional: [...requires, ...optional],
      activate: (app, ...services) =>
        services.slice(0, requires.length).every(Boolean) ? activate(app, ...services) : undefined,
    };
  }

  async function plugin(file, data) {
    try {
      return [await (await import(beside(file))).default(shared, data)].flat().map(onlyWhereServed);
    } catch (error) {
      if (error instanceof NotShared) return [];
      throw error;
    }
  }

  async function plugins() {
    for (const file of ["keyboard.css", "cursor.css", "page.css", "notebook.css"]) {
      const href = beside(file) + here.search; // on a site, that names the build
      document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href }));
    }
    const data = await (await fetch(beside("common.json"), { cache: "no-cache" })).json();
    // An untrusted notebook's outputs lose their own styles, but keep their classes.
    document.head.append(Object.assign(document.createElement("style"), { textContent: data.viewStyle }));
    const files = ["colours.js", "keyboard.js", "page.js", "cursor.js", "player.js", "stale-views.js", "copy.js"];
    files.push(...(data.morePlugIns ?? [])); // those of a site
    return (await Promise.all(files.map((file) => plugin(file, data)))).flat();
  }

  window._JUPYTERLAB ??= {};
  window._JUPYTERLAB.esokernel = {
    init(sharedScope) {
      scope = sharedScope;
    },
    async get() {
      const module = { __esModule: true, default: await plugins() };
      return () => module;
    },
  };
})();
