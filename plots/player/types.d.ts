// The types that the player's files share. A scene is written by plots/payload.py, and explained in plots/scene.py.

type Point = number[];
type Palette = Record<string, string>;
type Phase = [line: string, sentence: string];
type Column = (number | null)[];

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
}
interface Mark { points: (Point | null)[]; label?: string }
interface TimedMark extends Mark { since: number; until: number }
interface Layer {
  name: string;
  line: string;
  style: Style;
  since: number[];
  until: number[] | null;
  sizes: number[] | null;
  labels: Record<number, string>;
  columns: Column[];
  marks?: TimedMark[];
}
interface Axis { title: string; range: number[]; log: boolean; whole: boolean; unknown: number | null; names: string[] }
interface Field { name: string; x: number[]; y: number[]; z: Column; levels: number[] }
interface Panel {
  title: string;
  slot: string;
  trueAngles: boolean;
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
  palettes: Record<"light" | "dark", Palette>;
  panels: Panel[];
  note?: string;
  pseudocode?: { key: string; text: string; indent: number }[];
  story?: Phase[][];
  ending?: { status: string; verdict: string; message: string };
  moves?: { panel: number; columns: (Column | null)[]; layer: string | null };
  clock?: { title: string; readings: number[] };
  runners?: Runner[];
  measure?: string;
  caption?: string;
}
interface Typeset { latex: string; svg: string }
interface Question { ask: string; choices?: string[]; answer?: number; why?: string }
interface Slide { title: string | null; text: string | null; step: number | null; question: Question | "your move" | null; scene: number; problem: Typeset[] }

// On screen

type Attributes = Record<string, any>;
type Child = Node | string;
type Context = CanvasRenderingContext2D | import("./drawing/svg.js").SvgContext;
type Picked = [unknown: number, value: number][];
type OnClick = (slot: Slot, point: Point, picked: Picked) => unknown;

interface View { left: number; right: number; top: number; bottom: number }
interface Pose { azimuth: number; elevation: number; zoom: number; shift: Point }
/** A layer as it is in one frame. */
interface Shown { name?: string; style: Style; marks: Mark[] }
interface LegendEntry { name: string; styles: Style[]; layers: Layer[] }
interface Look { palette: Palette; touch: boolean; preview: boolean; font: string; picks: boolean; runners: string[]; zoom: number; weight: number; compact?: boolean }
interface PictureHandlers { onClick: (point: Point, picked: Picked) => unknown; onZoom: () => void }
interface PlayerOptions {
  onPick?: (picked: Picked) => void;
  onShare?: (step: number) => void;
  onShow?: (step: number) => void;
  onTurn?: (count: number) => void;
  preview?: boolean;
  least?: number[];
}

// Classes that a file names without making one

type Camera = import("./solid/camera.js").Camera;
type Gallery = import("./panels/gallery.js").Gallery;
type Lesson = import("./teaching/lesson.js").Lesson;
type Notes = import("./drawing/notes.js").Notes;
type Painter = import("./drawing/paint.js").Painter;
type Player = import("./player.js").Player;
type Quiz = import("./teaching/quiz.js").Quiz;
type Slot = import("./panels/slot.js").Slot;

declare const Plotly: any;
interface Window {
  minorantAssets?: Map<string, Promise<unknown>>;
  minorantHasArrived?: boolean;
  minorant: { Player: typeof import("./player.js").Player; Lesson: typeof import("./teaching/lesson.js").Lesson };
}
