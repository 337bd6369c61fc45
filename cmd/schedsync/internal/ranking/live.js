// Keeps a live page up to date, and lets the reader sort and filter it. The server writes all the markup.
"use strict";

const main = document.querySelector("main");
const bar = document.getElementById("bar");
const statusLine = document.getElementById("status");
const filter = document.createElement("input");
let order = null; // the column that the reader has chosen, and its direction

// arrange applies the reader's choices to a report.
function arrange(root) {
	const wanted = filter.value.trim().toLowerCase();
	const parts = [...root.querySelectorAll("[data-lock]")];
	const kept = new Set(parts.filter(e => !wanted || e.textContent.toLowerCase().includes(wanted)).map(e => e.dataset.lock));
	for (const e of parts) e.hidden = !kept.has(e.dataset.lock);

	const table = root.querySelector("#locks table");
	if (!table) return;
	for (const th of table.tHead.rows[0].cells) {
		if (!th.firstElementChild) {
			const button = document.createElement("button");
			button.append(...th.childNodes);
			th.append(button);
		}
		if (th.cellIndex === order?.column) th.setAttribute("aria-sort", order.sign > 0 ? "ascending" : "descending");
		else th.removeAttribute("aria-sort");
	}
	if (!order) return;
	const compare = (a, b) => a.dataset.value ? a.dataset.value - b.dataset.value : a.textContent.localeCompare(b.textContent);
	const body = table.tBodies[0];
	body.append(...[...body.rows].sort((a, b) => order.sign * compare(a.cells[order.column], b.cells[order.column])));
}

// morph makes old equal to fresh. It keeps the elements that it can, and so their focus and scrolling.
function morph(old, fresh) {
	if (old.isEqualNode(fresh)) return;
	if (old.nodeType !== Node.ELEMENT_NODE) {
		old.nodeValue = fresh.nodeValue;
		return;
	}
	for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
	for (const {name, value} of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);

	const spare = Map.groupBy(old.childNodes, kind);
	const children = [...fresh.childNodes].map(child => {
		const twin = spare.get(kind(child))?.shift();
		if (twin) morph(twin, child);
		return twin ?? child;
	});
	for (const unused of spare.values()) for (const child of unused) child.remove();
	let next = old.firstChild;
	for (const child of children) {
		if (child === next) next = next.nextSibling;
		else old.insertBefore(child, next);
	}
}

function kind(node) {
	return node.id || node.nodeName;
}

// keepingPlace makes a change, after which the part that the reader is looking at is where it was.
function keepingPlace(change) {
	const focused = document.activeElement;
	const edge = bar.getBoundingClientRect().bottom;
	const anchor = [...main.children].find(e => e.getBoundingClientRect().bottom > edge + 80);
	const top = anchor?.getBoundingClientRect().top;
	change();
	if (scrollY > 0 && anchor?.isConnected && !anchor.hidden) scrollBy(0, anchor.getBoundingClientRect().top - top);
	if (focused !== document.activeElement) focused.focus({preventScroll: true});
}

function say(text, ended) {
	if (statusLine.textContent !== text) statusLine.textContent = text;
	statusLine.className = ended ? "ended" : "";
}

// follow asks for each next version. The server answers when it has one, and at once when the program ends.
async function follow() {
	for (let version = main.dataset.version; version; ) {
		let page;
		try {
			const response = await fetch("?after=" + version, {cache: "no-store"});
			if (!response.ok) {
				say("The report cannot be refreshed: " + await response.text(), true);
				await new Promise(resolve => setTimeout(resolve, 1000));
				continue;
			}
			page = new DOMParser().parseFromString(await response.text(), "text/html");
		} catch {
			say("The program has ended, or schedsync cannot be reached. This is the last report that arrived.", true);
			return;
		}
		const fresh = page.querySelector("main");
		version = fresh.dataset.version;
		if (version && !getSelection().isCollapsed && main.contains(getSelection().anchorNode)) {
			say("The program is running. The figures stand still while text is selected.");
			continue;
		}
		say(page.getElementById("status").firstChild.textContent, !version);
		arrange(fresh);
		keepingPlace(() => morph(main, fresh));
	}
}

filter.type = "search";
filter.placeholder = filter.ariaLabel = "Filter by lock, call or advice";
filter.addEventListener("input", () => arrange(main));
bar.append(filter);

main.addEventListener("click", event => {
	const column = event.target.closest("#locks th")?.cellIndex;
	if (column === undefined) return;
	const isFigure = main.querySelector("#locks tbody tr").cells[column].dataset.value;
	order = {column, sign: column === order?.column ? -order.sign : isFigure ? -1 : 1};
	arrange(main);
});

arrange(main);
follow();
