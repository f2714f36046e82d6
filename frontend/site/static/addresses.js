// Makes every address that Jupyter opens or shows one that a plain host has: APP/index.html?path=FILE.

const ROOT = new URL("../../../", import.meta.url);
const BARE_APP = /^(tree|notebooks|edit|consoles|lab)\/?$/;

function spelledOut(address) {
  const url = new URL(address, location.href);
  const [, app] = url.pathname.slice(ROOT.pathname.length).match(BARE_APP) ?? [];
  if (!app || !url.href.startsWith(ROOT.href)) return address;
  url.pathname = `${ROOT.pathname}${app}/index.html`;
  return url.href;
}

function showInAddress(name, value) {
  const url = new URL(spelledOut(location.href));
  if (value) url.searchParams.set(name, value);
  else url.searchParams.delete(name);
  history.replaceState(null, "", url);
}

// JupyterLite decodes the path twice, and so fails at a % in a name.
function encodePathsTwice(router) {
  Object.defineProperty(router, "current", {
    get() {
      const current = Reflect.get(Object.getPrototypeOf(router), "current", router);
      const twice = (pair) => new URLSearchParams(pair).get("path").replaceAll("%", "%25");
      const search = current.search.replace(/([?&])(path=[^&]*)/g, (_, before, pair) => {
        return `${before}path=${encodeURIComponent(twice(pair))}`;
      });
      return { ...current, search };
    },
  });
}

// It asks the drive for a picture in Markdown by its address, not by its path.
function decodePictures(resolvers, contents) {
  const get = async (address, options) => contents.get(decodeURIComponent(address), options);
  const { createResolver } = resolvers;
  resolvers.createResolver = (options) => Object.assign(createResolver(options), { _manager: { get } });
}

// The address follows the document, or the file list's folder, so that a reload comes back to it.
function followPlace(app, router, browser) {
  // Notebook would show APP/FILE, which only a Jupyter server has.
  const navigate = router.navigate.bind(router);
  router.navigate = (address, options) => options?.skipRouting || navigate(address, options);
  app.serviceManager.contents.fileChanged.connect((_, { type, oldValue, newValue }) => {
    const shown = new URLSearchParams(location.search).get("path");
    if (type === "rename" && shown === oldValue.path) showInAddress("path", newValue.path);
  });
  if (!browser) return;
  const folder = new URLSearchParams(location.search).get("folder");
  Promise.all([app.restored, browser.model.restored]).then(async () => {
    if (folder) await browser.model.cd(`/${folder}`);
    browser.model.pathChanged.connect((_, { newValue }) => showInAddress("folder", newValue));
  });
}

export default async (shared) => {
  const { IRouter } = await shared("@jupyterlab/application");
  const { PageConfig } = await shared("@jupyterlab/coreutils");
  const { IDefaultFileBrowser } = await shared("@jupyterlab/filebrowser");
  const { IUrlResolverFactory } = await shared("@jupyterlab/rendermime");
  return {
    id: "esokernel:addresses",
    autoStart: true,
    requires: [IRouter],
    optional: [IDefaultFileBrowser, IUrlResolverFactory],
    activate(app, router, browser, resolvers) {
      const open = window.open;
      window.open = (address, ...rest) => open(address && spelledOut(address), ...rest);
      app.restored.then(() => {
        const logo = document.getElementById("jp-NotebookLogo");
        if (logo) logo.href = spelledOut(logo.href);
      });
      encodePathsTwice(router);
      if (resolvers) decodePictures(resolvers, app.serviceManager.contents);
      const page = PageConfig.getOption("notebookPage"); // JupyterLab has none, and restores itself
      if (page) followPlace(app, router, page === "tree" ? browser : null);
    },
  };
};
