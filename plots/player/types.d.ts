// The types that the player's files share. plots/delivery/payload.py writes a scene, and plots/scene.py explains it.

type Point = number[];
type Palette = Record<string, string>;
type Phase = [line: string, sentence: string];
type Column = (number | null)[];
/** A number, or an operation and the places of its operands. Places 0 and 1 are x and y, and the last is the result. */
type Program = (number | [name: string, ...operands: number[]])[];
/** The low and the high end along each axis. */
type Ranges = number[][];

interface Style {
  shape: string;
  tone: string;
  opacity: number;
  width?: number;
  dash?: string;
  fill?: number;
  symbol?: string;
  size?: number;
  hollow?: boolean;
  flagged?: boolean;
  framed?: boolean;
  steady?: boolean;
  magnified?: boolean;
  centred?: boolean;
  inside?: boolean;
  named?: boolean | null;
  enter?: string;
  delay?: number;
}
interface Mark { points: (Point | null)[]; label?: string; hint?: string; item?: number; origin?: (Point | null)[]; graph?: Program; zeros?: Program }
interface TimedMark extends Mark { since: number; until: number }
interface Layer {
  name: string;
  line: string;
  style: Style;
  since: number[];
  until: number[] | null;
  sizes: number[] | null;
  extras: Record<number, Partial<Mark>>;
  columns: Column[];
  marks?: TimedMark[];
}
interface Axis { title: string; range: number[]; log: boolean; whole: boolean; unknown: number | null; names: string[] }
interface Field { name: string; x: number[]; y: number[]; z: Column | null; levels: number[]; program: Program | null; excess?: number[] | null }
interface Panel {
  title: string;
  slot: string;
  trueAngles: boolean;
  follow: boolean;
  stretches: boolean;
  roams?: boolean;
  stacked?: boolean;
  bare?: boolean;
  fills: boolean;
  domain: Ranges | null;
  handle: Point | null;
  basis?: Point[] | null;
  note?: string;
  draggable: boolean;
  click: string;
  axes: Axis[];
  backdrop: Field | null;
  beneath: number;
  layers: Layer[];
}
interface Runner {
  name: string;
  style: Style;
  status: string;
  verdict: string;
  message: string;
  ticks: number[];
  spent: number[];
  values: Column;
  bounds: Column;
  bound: number | null;
  bound_kind: string;
  steps: number;
  calls: number | null;
  seconds: number;
}
interface Scene {
  kind: "run" | "race" | "still";
  title: string;
  subject: unknown;
  /** The problem in LaTeX, for the title of a figure. */
  formula?: string[];
  palettes: Record<"light" | "dark", Palette>;
  panels: Panel[];
  start: Point | null;
  opening: number;
  startName?: string;
  note?: string;
  pseudocode?: { key: string; text: string; indent: number }[];
  story?: Phase[][];
  ending?: { status: string; verdict: string; message: string };
  moves?: { panel: number; columns: (Column | null)[]; layer: string | null };
  clock?: { title: string; readings: number[] };
  runners?: Runner[];
  winners?: number[];
  measure?: string;
  caption?: string;
}
interface Typeset { latex: string; svg: string }
/** Text, or a formula within it, whose sizes are in ems. */
type Part = string | (Typeset & { plain: string; display: boolean; width: number; height: number; depth: number });
interface Question { ask: string; choices?: string[]; expects?: string; within?: number; answer?: number; why?: string }
interface Slide { title: string | null; text: string | null; step: number | null; question: Question | "your move" | null; scene: number; problem: string[]; key: { numbers: number[]; within: number; others: number[][] } | null }
/** `homework` is its fingerprint, if it is homework. `asked` goes unread into the file of answers. */
interface PackedLesson { title: string; homework: string | null; asked: object | null; variants: Slide[][]; scenes: string[]; problems: [latex: string, svg: string][]; words: [string, Part[]][] }

// On screen

type Attributes = Record<string, any>;
type Child = Node | string;
type Context = CanvasRenderingContext2D | import("./drawing/svg.js").SvgContext;
type Picked = [unknown: number, value: number][];
type OnClick = (slot: Slot, point: Point, picked: Picked) => unknown;

interface View { left: number; right: number; top: number; bottom: number }
interface Pose { azimuth: number; elevation: number; zoom: number; shift: Point }
/** A layer as it is in one frame. */
interface Shown { name?: string; line?: string; style: Style; marks: Mark[] }
interface LegendEntry { name: string; styles: Style[]; layers: Layer[] }
interface Look {
  palette: Palette;
  timeline: Timeline;
  touch: boolean;
  preview: boolean;
  font: string;
  picks: boolean;
  runners: string[];
  zoom: number;
  weight: number;
  compact?: boolean;
  /** Pixels at the top that the bar floats on. */
  headroom?: number;
}
/** Between a picture's coordinates and pixels, in which motion is worked out. */
interface Space { project: (point: Point) => Point; unproject: (pixel: Point) => Point; clip: (line: Point[]) => Point[] }
/** What the pictures are to show. With `acting`, they get there from an earlier frame, phase by phase. */
interface Cue { scene: Scene; frame: number; step: number; quiz: Quiz; isFast: boolean; acting: { from: number; milliseconds: number } | null; began?: number }
/** One instant of a cue: the share of the way to `frame` that has `passed`, and the time, unless cameras are to jump. */
interface Moment extends Cue { passed: number; now: number | null }
/** The `layers` to paint; those that are `resting` get their labels, and those `named` their names. */
interface Drawing { layers: Shown[]; resting: Shown[]; named: Shown[]; covered: View[]; focus?: Point }
interface Hit { item?: number; name: string; details: string[]; style?: Style; pixel?: Point }
interface Gestures {
  click?: (pixel: Point) => unknown;
  drag: (from: Point, to: Point) => unknown;
  drop?: (pixel: Point) => unknown;
  /** Returns whether the view changed. */
  zoom: (factor: number, about: Point) => boolean;
  hover: (pixel: Point | null) => void;
}
interface PictureHandlers { layers: () => Shown[]; onClick: (point: Point, picked: Picked) => unknown; onChange: () => void; onHover: Gestures["hover"] }
interface SlotHandlers { onClick: OnClick; onChange: () => void; onResize: () => void; onEnlarge: (slot: Slot) => void }

// Dragging: see pages/parts/knobs.py and pages/server/live.py

type Setting = [table: string, name: string, value: number | null];
/** `usual` is the stop that stands for the option's default. */
interface Knob { table: string; name: string; label: string; value: number | null; stops: number[]; whole: boolean; usual: number | null; unset: string }
interface Offer { address: string; request: string; knobs: Knob[]; typing: { address: string; draft: object | null } }
interface Wish { start?: Point; set?: Setting }

interface PlayerOptions {
  onPick?: (picked: Picked) => void;
  onShare?: (step: number) => void;
  onShow?: (step: number) => void;
  onDrag?: (wish: Wish) => void;
  keys?: Record<string, () => unknown>;
  preview?: boolean;
  least?: number[];
}

// Figures, clips and frames

type Size = [width: number, height: number, unit: string];
interface Paper { width: number; height: number; dots: number[]; dotsPerInch: number; lengths: string[] }
interface Formula { drawing: Element; image: HTMLImageElement; width: number; height: number }
/** What is drawn. Pictures that are also `onScreen` keep their zoom, their pose and their hidden marks. */
interface Subject { scene: Scene; timeline: Timeline; panels: Panel[]; formulas: (Formula | null)[]; onScreen?: Slot[]; quiz?: Quiz }
/** `steps` are the first and the last. A figure may be of one `frame` within its step. */
interface Order {
  kind: "figure" | "clip" | "frames";
  steps: number[];
  frame?: number;
  size: Size | null;
  title: boolean | string;
  legend: boolean;
  caption: boolean;
  follow?: boolean | null;
  speed?: number | null;
  byLine?: boolean;
  isVector?: boolean;
}
/** An SVG or a PNG. Its `place` is the step, and then the line if each has a frame; `done` is the share of the order. */
interface Print { file: Blob; place: number[]; milliseconds: number; done: number }

// Classes that a file names without making one

type Answer = import("./words/answer.js").Answer;
type Camera = import("./solid/camera.js").Camera;
type Gallery = import("./panels/gallery.js").Gallery;
type Lesson = import("./teaching/lesson.js").Lesson;
type Live = import("./live/live.js").Live;
type Notes = import("./drawing/notes.js").Notes;
type Painter = import("./drawing/paint.js").Painter;
type Player = import("./player.js").Player;
type Prose = import("./teaching/prose.js").Prose;
type Quiz = import("./teaching/quiz.js").Quiz;
type Slot = import("./panels/slot.js").Slot;

type Timeline = import("./scene/timeline.js").Timeline;
type Viewport = import("./flat/viewport.js").Viewport;

interface Window {
  minorantAssets?: Map<string, Promise<unknown>>;
  minorantKeeper?: { send: (name: string, value?: unknown) => void; isHeard: () => boolean };
  minorant: { Player: typeof import("./player.js").Player; Lesson: typeof import("./teaching/lesson.js").Lesson; Answer: typeof import("./words/answer.js").Answer; printsOfScene: typeof import("./export/prints.js").printsOfScene };
}
