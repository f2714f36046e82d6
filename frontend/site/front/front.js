// The front page: what follows its # is a link's program, or the wish for a blank notebook.

import { BadLink, readLink } from "./link.js";

const site = JSON.parse(document.getElementById("site").textContent);
const problem = document.getElementById("problem");

async function follow() {
  const fragment = location.hash.slice(1);
  problem.hidden = true;
  if (!fragment) return;
  try {
    const language = Object.keys(site.dialects).find((name) => fragment === `new-${name}`);
    const wish = language ? { language, source: "" } : await readLink(fragment, site);
    sessionStorage.setItem("esokernel:new-notebook", JSON.stringify(wish));
    location.replace("notebooks/index.html");
  } catch (error) {
    const cause = error instanceof BadLink ? error.message : `This browser refused: ${error.message}`;
    problem.querySelector("span").textContent = cause;
    problem.hidden = false;
    document.documentElement.classList.remove("leaving");
    problem.scrollIntoView();
  }
}

addEventListener("hashchange", follow);
follow();
