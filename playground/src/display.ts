// Presents the planning state: the stage, the plots, the status text and the enabled buttons.
import type { Progress, TrajectoryPoint } from 'roadspan';
import { downloadTrajectory } from './panel/download.js';
import { page, setStatus, formatSentence } from './panel/page.js';
import { Plots } from './panel/plots.js';
import { Playback } from './playback.js';
import type { PlanResponse, BuildResult, DriveReport, MotionSample, Solution, Underlay } from './protocol.js';
import { getUnitLabel, type Stage } from './stage/stage.js';

type State = 'opening' | 'building' | 'planning' | 'solved' | 'failed' | 'stopped' | 'driving';

/** A shorter search shows no status message, which would flicker. */
const STATUS_DELAY_MS = 250;

export class Display {
  solution: Solution | undefined;
  readonly #plots = new Plots((time) => this.#playback.seekTime(time));
  readonly #playback = new Playback((sample, isPlaying) => {
    this.stage.updateOverlay({ robotPose: sample });
    this.#plots.showCursor(sample);
    page.play.textContent = isPlaying ? 'Pause' : 'Play';
  });
  #state: State = 'opening';
  #waitTimer = 0;
  #hasVehicle = false;
  #underlay: Underlay | undefined;
  /** The initially planned trajectory of the live drive. */
  #plannedSamples: readonly MotionSample[] = [];

  constructor(private readonly stage: Stage) {
    page.play.addEventListener('click', () => this.#playback.togglePlayback());
    page.download.addEventListener('click', () => downloadTrajectory(this.solution!.points, page.format.value));
  }

  showOpening(): void {
    this.#clearResults();
    this.#setState('opening');
    setStatus('looking for a route that fits…');
  }

  /** With `isSliding`, the previous result stays visible until the new one arrives. */
  showBuilding(hasVehicle: boolean, isSliding: boolean): void {
    this.#hasVehicle = hasVehicle;
    if (!isSliding) this.#clearResults();
    this.#setState('building');
    page.progress.removeAttribute('value');
    page.phase.textContent = '';
    setStatus('building…');
  }

  showProgress({ phase, done, total }: Progress): void {
    page.progress.value = done / (total || 1);
    page.phase.textContent = phase;
  }

  showBuildResult({ stats: { vertices, edges, buildMs, update }, underlay }: BuildResult): void {
    const formatCount = (value: number): string => value.toLocaleString('en-US');
    const samplingNote =
      underlay.edgeRatio < 1 ? ` About one edge in ${Math.max(2, Math.round(1 / underlay.edgeRatio))} is drawn.` : '';
    const buildSummary = `${update ?? 'built'} in ${formatCount(Math.ceil(buildMs))} ms.${samplingNote}`;
    // A tree planner builds nothing.
    page.built.textContent =
      vertices > 0
        ? `${formatCount(vertices)} vertices and ${formatCount(edges)} edges, ${buildSummary}`
        : update
          ? formatSentence(buildSummary)
          : '';
    this.stage.showUnderlay((this.#underlay = underlay));
  }

  showPlanning(): void {
    if (this.#state === 'planning') return;
    this.#setState('planning');
    this.#waitTimer = window.setTimeout(() => setStatus('searching…'), STATUS_DELAY_MS);
  }

  /** `isFinal` is false if another response is pending. */
  showPlanResponse(response: PlanResponse, isFinal: boolean): void {
    if (response.repaired) this.showBuildResult(response.repaired);
    else this.stage.showUnderlay(this.#underlay);
    this.stage.showExplored(response.explored);
    this.#showSolution(response.status === 'solved' ? response.solution : undefined);
    clearTimeout(this.#waitTimer);
    if (isFinal) this.#setState(response.status === 'solved' ? 'solved' : 'failed');
    if (response.status !== 'solved')
      return response.status === 'timeout' && !isFinal ? setStatus('searching…') : setStatus(response.reason, true);
    const { length, points } = response.solution;
    const seconds = points.at(-1)!.t.toFixed(1);
    setStatus(
      `${length.toFixed(2)} ${this.#unit} long, ${seconds} s to drive${formatCuspCount(points)}. Planned in ${response.planMs.toFixed(1)} ms.`,
    );
  }

  /** Shows that there is no planner. */
  showStopped(reason: string, mayRetry = false): void {
    this.#clearResults();
    this.#setState('stopped');
    page.rebuild.hidden = !mayRetry;
    page.built.textContent = formatSentence(reason);
    setStatus(reason, true);
  }

  startDrive(): void {
    const { points, samples } = this.solution!;
    this.#plannedSamples = samples;
    this.#showSolution(undefined);
    // The navigator repairs its own planner, so the underlay and the search trees would become stale.
    this.stage.showUnderlay(undefined);
    this.stage.showExplored(undefined);
    this.stage.updateOverlay({ points });
    this.#setState('driving');
  }

  showDriveReport({ status, reason, replans, points }: DriveReport, samples: readonly MotionSample[]): void {
    const latest = samples.at(-1);
    if (latest === undefined) return this.stage.updateOverlay({ ...(points && { points }) });
    this.stage.updateOverlay({ robotPose: latest, trail: samples, ...(points && { points }) });
    this.#plots.showSamples(samples, this.#unit, this.#plannedSamples);
    this.#plots.showCursor(latest);
    const replanNote = replans === 0 ? '' : ` It has planned again ${replans === 1 ? 'once' : `${replans} times`}.`;
    if (status === 'arrived')
      setStatus(`arrived after ${latest.t.toFixed(1)} s.${replanNote} Drag the goal to drive on.`);
    else if (status === 'tracking')
      setStatus(`driving. Drag a brown obstacle into its way, or move the goal.${replanNote}`);
    else setStatus(`${status}${reason ? `: ${reason}` : ''}.`, true);
  }

  get #unit(): string {
    return this.stage.world ? getUnitLabel(this.stage.world) : '';
  }

  #clearResults(): void {
    page.built.textContent = '';
    this.stage.showUnderlay((this.#underlay = undefined));
    this.stage.showExplored(undefined);
    this.#showSolution(undefined);
  }

  #showSolution(solution: Solution | undefined): void {
    this.solution = solution;
    this.stage.updateOverlay({ points: solution?.points ?? [], rawPath: solution?.rawPath ?? [], trail: [] });
    this.#playback.loadSamples(solution?.samples ?? []);
    this.#plots.showSamples(solution?.samples ?? [], this.#unit);
    page.play.disabled = page.download.disabled = solution === undefined;
  }

  #setState(state: State): void {
    clearTimeout(this.#waitTimer);
    document.body.dataset.state = this.#state = state;
    page.building.hidden = state !== 'building';
    page.rebuild.hidden = true;
    page.stage.inert = state === 'opening';
    page.drive.textContent = state === 'driving' ? 'Stop' : 'Drive live';
    page.drive.disabled = state !== 'driving' && (state !== 'solved' || !this.#hasVehicle);
    page.drive.title = this.#hasVehicle ? 'It plans again while you move obstacles' : 'Choose a vehicle first';
  }
}

function formatCuspCount(points: readonly TrajectoryPoint[]): string {
  const count = points.filter(({ direction }, index) => index > 0 && direction !== points[index - 1].direction).length;
  return count === 0 ? '' : `, ${count} gear change${count === 1 ? '' : 's'}`;
}
