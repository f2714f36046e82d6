// A module federation container, written out by hand so that no bundler is needed.
// Jupyter loads this script, passes its shared packages to init, and asks get for the plug-ins.
(() => {
  const here = document.currentScript.src;
  const beside = (file) => new URL(file, here).href;
  let scope;

  async function shared(name) {
    const versions = Object.values(scope[name]);
    const factory = await (versions.find((version) => version.loaded) ?? versions[0]).get();
    return factory();
  }

  async function plugins() {
    const style = Object.assign(document.createElement("link"), { rel: "stylesheet" });
    style.href = beside("keyboard.css");
    document.head.append(style);
    const data = await (await fetch(beside("languages.json"), { cache: "no-cache" })).json();
    // An untrusted notebook's outputs lose their own styles, but keep their classes.
    document.head.append(Object.assign(document.createElement("style"), { textContent: data.viewStyle }));
    const files = ["colours.js", "keyboard.js", "stale-views.js"];
    return Promise.all(files.map(async (file) => (await import(beside(file))).default(shared, data)));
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
