// The front page: what follows its # is a link's program, or the wish for a blank notebook.

import { BadLink, readLink } from "./link.js";

const site = JSON.parse(document.getElementById("site").textContent);
const problem = document.getElementById("problem");

function report(...parts) {
  problem.querySelector("span").replaceChildren(...parts);
  problem.hidden = false;
  document.documentElement.classList.remove("leaving");
  problem.scrollIntoView();
}

// The notebooks live in the browser's storage, which a frame in another site's page is often denied.
function reportNoStorage() {
  if (window === window.top) {
    return report("This browser lets the site store nothing. Allow its cookies and site data, and reload.");
  }
  const tab = Object.assign(document.createElement("a"), { href: location.href, target: "_blank", rel: "noopener" });
  tab.append("Open it in a new tab");
  report("Inside another site's page, this browser gives it no storage. ", tab, ".");
}

async function follow() {
  const fragment = location.hash.slice(1);
  problem.hidden = true;
  if (!fragment) return;
  try {
    const language = Object.keys(site.languages).find((name) => fragment === `new-${name}`);
    const wish = language ? { language, source: "" } : await readLink(fragment, site);
    sessionStorage.setItem("esokernel:new-notebook", JSON.stringify(wish));
    location.replace("notebooks/index.html");
  } catch (error) {
    if (error.name === "SecurityError") reportNoStorage();
    else report(error instanceof BadLink ? error.message : `This browser refused: ${error.message}`);
  }
}

addEventListener("hashchange", follow);
follow();
