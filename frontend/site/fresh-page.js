// The build puts this first in every page, so that nothing comes from an earlier build's cache.
(() => {
  const { stamp, latest } = document.currentScript.dataset;
  const plainFetch = fetch;
  window.fetch = (resource, options) => plainFetch(resource, { cache: "no-cache", ...options });

  // The page itself may be the old one. Once only, since a host's own cache may be behind too.
  if (performance.getEntriesByType("navigation")[0]?.type === "reload") return;
  fetch(latest)
    .then(async (response) => response.ok && (await response.text()) !== stamp && location.reload())
    .catch(() => {}); // with no connection, the page that is here is the best there is
})();
