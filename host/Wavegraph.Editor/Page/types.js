// @ts-check
// What the server sends, as GraphView.cs, Runs.cs and the routes write it.

/**
 * @typedef {{ x: number, y: number }} Point
 * @typedef {{ node: string, port: string }} PortName
 * @typedef {{ id: string, node: string }[]} Trail
 * @typedef {{ from: PortName, to: PortName }} Wire
 * @typedef {{ name: string, type: string, help: string, optional?: boolean, isMany?: boolean, exposed?: string | null, isShown?: boolean }} Port
 * @typedef {{ name: string, kind: string, help: string, unit: string | null, choices: string[], isList: boolean, takes: string, default: string }} Parameter
 * @typedef {{ node: string | null, message: string, isWarning: boolean, need: { port: string, fact: string, fixes: string[] } | null }} Problem
 */

/**
 * @typedef {object} GraphNode
 * @property {string} name
 * @property {string} type
 * @property {"node" | "subgraph" | "missing"} form
 * @property {string} help
 * @property {number} x
 * @property {number} y
 * @property {boolean} isBypassed
 * @property {string[]} assume
 * @property {Port[]} inputs
 * @property {Port[]} outputs
 * @property {Parameter[]} parameters
 * @property {Record<string, string>} values
 */

/**
 * @typedef {object} Graph
 * @property {string} id
 * @property {number} revision
 * @property {string} name
 * @property {string} path
 * @property {string} description
 * @property {boolean} isSaved
 * @property {boolean} isNew
 * @property {string} rootName
 * @property {boolean} canUndo
 * @property {boolean} canRedo
 * @property {string} missingPlugins
 * @property {{ name: string, value: string, setIn: string | null }[]} parameters
 * @property {GraphNode[]} nodes
 * @property {Wire[]} wires
 * @property {Problem[]} problems
 */

/**
 * @typedef {object} Run
 * @property {number} number
 * @property {"running" | "paused" | "stopping" | "done" | "failed"} state
 * @property {boolean} isOpening
 * @property {boolean} isOutdated
 * @property {string | null} announcement
 * @property {number | null} progress
 * @property {number} signalSeconds
 * @property {string[]} files
 * @property {string[]} recordings
 * @property {Problem[]} failures
 * @property {{ node: string, text: string }[]} warnings
 * @property {string[]} notes
 * @property {Record<string, string>} findings
 * @property {Record<string, string> | null} before
 * @property {Record<string, { messages: number, seconds: number, dropped: number, queue: number }>} nodes
 */

/**
 * @typedef {{ type: string, help: string, remarks: string, converts?: boolean, inputs: Port[], outputs: Port[] }} Kind
 * @typedef {{ name: string, description: string }} Shipped
 * @typedef {{ nodes: Kind[], graphs: Shipped[], parts: Shipped[], scenes: { name: string, path: string }[] }} Offers
 * @typedef {Offers & { revision: number, warnings: string[], open: string[] }} Catalog
 * @typedef {{ input: string, site: string, truth: string, ofSources: Record<string, string>, seed: number, isRealSpeed: boolean }} Settings
 * @typedef {{ path: string, parent: string | null, roots: string[], entries: { name: string, path: string, isFolder: boolean }[] }} Listing
 * @typedef {{ start: number, end: number, whyEmpty: string, figures: { title: string, svg: string | null }[], motion: import("../../Wavegraph.Report/Page/figures.js").Figure[] }} Drawings
 */

export {};
