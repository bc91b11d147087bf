// Goes ahead of every probe, in one block with it, so that the page sees none of their names.
const faults = [];
console.error = console.warn = (...words) => faults.push(words.join(" "));
addEventListener("error", (event) => faults.push(event.message ?? "a resource failed"), true);
addEventListener("securitypolicyviolation", (event) => faults.push(`asked ${event.blockedURI}`));

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const texts = (selector, within) => all(selector, within).map((node) => node.textContent);
