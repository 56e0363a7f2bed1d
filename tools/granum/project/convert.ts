// One run of the command: read, reproject and write, a batch of features at a time.

import { open } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createProjection, createTransformer, type Projection } from 'granum/projections';
import { InputError, type Dataset, type Format, type Writer } from './dataset.js';
import { Reprojector, type Edges } from './map/reprojector.js';
import type { Progress } from './progress.js';
import { openDataset, type ReadOptions } from './read/open.js';
import { CsvFormat, featureWriter, tableWriter } from './write/csv.js';
import { geoJsonWriter } from './write/geojson.js';
import { fileError, openOutput, type Output } from './write/output.js';
import { svgWriter, type PictureOptions } from './write/svg.js';

/** What to convert. A path of "-" is standard input or output. */
export interface Job
  extends Omit<ReadOptions, 'isGeographic' | 'hasSource'>, Partial<PictureOptions> {
  readonly input: string;
  readonly output: string;
  readonly to: string;
  readonly from?: string;
  readonly format?: Format;
  /** In metres. */
  readonly tolerance?: number;
  readonly edges?: Edges;
}

/** What a conversion has done. */
export interface Summary {
  readonly features: number;
  /** What the user should know about the result. */
  readonly notes: string[];
}

const WGS84 = 'EPSG:4326';
const EARTH_RADIUS = 6371008.8;
const CHUNK_BYTES = 2 ** 18;

/** A definition's projection. An error says where the definition came from. */
function projectionOf(definition: string, origin: string): Promise<Projection> {
  return createProjection(definition).catch((error: Error) => {
    throw new Error(`${origin}: ${error.message}`);
  });
}

/** Metres as radians. A globe of under a kilometre, such as the unit sphere, stands for the Earth. */
function toleranceOn({ radius }: Projection, meters: number): number {
  const perRadian = radius < 1000 ? EARTH_RADIUS : radius;
  if (meters / perRadian >= 1e-13) return meters / perRadian;
  throw new Error(`--tolerance must be at least ${(1e-13 * perRadian).toPrecision(2)}m.`);
}

/** The name for GeoJSON's `crs`, which WGS 84 does not need. */
function crsName(to: string, target: Projection): string | undefined {
  const code = /^\s*(?:EPSG:)?(\d+)\s*$/i.exec(to)?.[1];
  if (code) return code === '4326' ? undefined : `urn:ogc:def:crs:EPSG::${code}`;
  return target.definition;
}

async function openInput(path: string): Promise<{ stream: Readable; size?: number }> {
  if (path === '-') return { stream: process.stdin };
  try {
    const file = await open(path);
    const stats = await file.stat();
    return {
      stream: file.createReadStream({ highWaterMark: CHUNK_BYTES }),
      size: stats.isFile() ? stats.size : undefined,
    };
  } catch (error) {
    throw fileError('read', path, error);
  }
}

function writerFor(
  format: Format,
  dataset: Dataset,
  target: Projection,
  job: Job,
  csv: CsvFormat,
): Writer {
  if (format === 'svg')
    return svgWriter(dataset, target, { ...job, width: job.width ?? 1600, fit: job.fit ?? 'auto' });
  if (format === 'geojson' || format === 'geojsonl')
    return geoJsonWriter(dataset, crsName(job.to, target), format === 'geojsonl');
  const axes = target.isGeographic ? ['lon', 'lat'] : ['x', 'y'];
  return dataset.table ? tableWriter(dataset.table, axes, csv) : featureWriter(axes, csv);
}

function counted(count: number, one: string, many: string): string[] {
  return count ? [`${count.toLocaleString('en-US')} ${count === 1 ? one : many}`] : [];
}

/** Runs a job. If it fails, the output file is as it was. */
export async function convert(job: Job, progress?: Progress): Promise<Summary> {
  const target = await projectionOf(job.to, '--to');
  const source = await projectionOf(job.from ?? WGS84, '--from');
  const tolerance = toleranceOn(target, job.tolerance ?? 100);
  const name = job.input === '-' ? 'standard input' : job.input;
  const { stream, size } = await openInput(job.input);
  let bytesRead = 0;
  async function* bytes(): AsyncGenerator<Buffer> {
    try {
      for await (const chunk of stream as AsyncIterable<Buffer>) {
        bytesRead += chunk.length;
        yield chunk;
      }
    } catch (error) {
      throw fileError('read', name, error);
    }
  }

  let output: Output | undefined;
  try {
    output = await openOutput(job.output);
    const dataset = await openDataset(bytes(), {
      ...job,
      isGeographic: source.isGeographic,
      hasSource: job.from !== undefined,
    });
    if (dataset.crs)
      await projectionOf(dataset.crs, `the "crs" of ${name}, which --from can override`);
    const transformer = await createTransformer(job.from ?? dataset.crs ?? WGS84, job.to);
    const format = job.format ?? dataset.format;
    const edges = job.edges ?? (transformer.source.isGeographic ? 'geodesic' : 'straight');
    const reprojector = new Reprojector(transformer, { tolerance, edges, trims: format === 'svg' });
    const csv = new CsvFormat(format === 'tsv' ? '\t' : ',');
    const writer = writerFor(format, dataset, target, job, csv);

    let [features, placeless] = [0, 0];
    for await (const batch of dataset.batches) {
      if (dataset.table) placeless += batch.filter(({ geometry }) => !geometry).length;
      await reprojector.reproject(batch);
      const text = await writer.write(batch);
      // Signals are handled only between turns of the event loop.
      await (text ? output.write(text) : nextTurn());
      features += batch.length;
      progress?.update(features, dataset.size ? features / dataset.size : size && bytesRead / size);
    }
    for await (const text of writer.finish()) await output.write(text);
    await output.commit();

    const { lost } = reprojector;
    const fate = format === 'svg' ? 'not drawn' : 'written without a geometry';
    const notes = [
      ...counted(placeless, 'row has no coordinates.', 'rows have no coordinates.'),
      ...counted(
        lost.features,
        `feature is off the map, and ${fate}.`,
        `features are off the map, and ${fate}.`,
      ),
      ...counted(
        lost.points,
        'point of a MultiPoint is off the map.',
        'points of MultiPoints are off the map.',
      ),
      ...counted(
        csv.guarded,
        'cell looks like a formula, and got a leading apostrophe.',
        'cells look like formulas, and got a leading apostrophe.',
      ),
    ];
    return { features, notes };
  } catch (error) {
    throw error instanceof InputError ? new Error(`${name}: ${error.message}`) : error;
  } finally {
    progress?.clear();
    stream.destroy();
    await output?.close();
  }
}
