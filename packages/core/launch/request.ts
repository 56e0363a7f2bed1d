import type { Diagnostic } from '../../compiler/source.js';
import type { AnyFunction } from '../../compiler/capture.js';
import type { Pattern } from '../../compiler/ir/kernel.js';
import type { Interceptor, TeamShape } from '../../compiler/signature.js';
import { domainOf, type Domain } from '../policy.js';
import { Sum, identityOf, isCommutative, isReducer, isSingleReducer } from '../reducers.js';
import { settings, spaceNamed } from '../runtime.js';
import { invalid } from '../validation.js';
import { View } from '../view/view.js';
import { callSite, kernelSite } from './call-site.js';
import { newLog } from './log.js';

const NONE: readonly Request[] = [];

/** The arguments of one launch, checked. */
export class Request {
  readonly domain: Domain;
  /** A function, or a functor. */
  readonly workunit: object;
  /** The functor's method. */
  readonly method?: string;
  /** The function that runs for each index. */
  readonly body: AnyFunction;
  readonly args: unknown;
  readonly reducer?: object;
  readonly identity: unknown;
  /** The launches that are fused with it, and run before it in each iteration. */
  readonly earlier = NONE;
  readonly commutative: boolean = false;
  /** The View that takes the result of a reduction or scan. */
  readonly result?: View;
  /** For a launch that had to wait: its bound arguments. */
  readonly snapshot?: object;
  /** For a launch in a graph that keeps some values as they were recorded. */
  readonly intercept?: Interceptor;
  private readonly givenLabel?: string;
  /** Where a launch without a name was made, once that is known. */
  private site?: string;

  /** `call` is `(label?, policy, workunit, args?, reducer?, result?)`, and `entry` what the user called. */
  constructor(
    readonly pattern: Pattern,
    call: readonly unknown[],
    private entry?: AnyFunction,
  ) {
    let at = typeof call[0] === 'string' ? 1 : 0;
    this.givenLabel = at ? (call[0] as string) : undefined;
    this.domain = domainOf(call[at++]);
    const workunit = call[at++];
    const { tag } = this.domain;
    if (typeof workunit !== 'function' && (typeof workunit !== 'object' || !workunit))
      throw invalid('A workunit', workunit, 'a function or a functor');
    this.workunit = workunit;
    this.method = tag ?? (typeof workunit === 'function' ? undefined : 'run');
    const body =
      this.method === undefined ? workunit : (workunit as Record<string, unknown>)[this.method];
    if (typeof body !== 'function') {
      throw new TypeError(
        `The workunit has no method ${JSON.stringify(this.method)}. Pass a functor that has it` +
          (tag ? ", or change the policy's tag." : ', or a function.'),
      );
    }
    this.body = body as AnyFunction;

    const skipsArgs =
      pattern !== 'for' &&
      (call[at + 1] === undefined || call[at + 1] instanceof View) &&
      isReducer(call[at]);
    this.args = skipsArgs ? undefined : call[at++];
    if (pattern === 'for') return;
    const given = call[at] instanceof View ? undefined : call[at++];
    if (given !== undefined && !isReducer(given)) {
      throw invalid(
        'A reducer',
        given,
        'an object with `init` and `join`, or an array or record of these',
      );
    }
    this.reducer = given ?? (isSingleReducer(workunit) ? workunit : Sum);
    this.identity = identityOf(this.reducer);
    this.commutative = isCommutative(this.reducer);
    if (call[at] !== undefined && !(call[at] instanceof View))
      throw invalid('The result', call[at], 'a View');
    this.result = call[at] as View | undefined;
  }

  /** The name of the space that it runs on. */
  get spaceName(): string {
    return this.domain.space ?? settings().space;
  }

  get memorySpace(): 'host' | 'device' {
    return spaceNamed(this.spaceName).device && !settings().debug ? 'device' : 'host';
  }

  get mode(): 'debug' | 'compiled' {
    return settings().debug ? 'debug' : 'compiled';
  }

  get team(): (TeamShape & { readonly key: string }) | undefined {
    return this.domain.teams?.[this.memorySpace];
  }

  get teamKey(): string | undefined {
    return this.team?.key;
  }

  /** Fresh room for `printf`. */
  get log(): object {
    return newLog();
  }

  /** This launch, fused with some before it. */
  after(earlier: readonly Request[]): Request {
    return this.changed({ earlier });
  }

  changed(
    changes: Partial<Pick<Request, 'earlier' | 'snapshot' | 'result' | 'intercept'>>,
  ): Request {
    return Object.assign(Object.create(Request.prototype) as Request, this, changes);
  }

  /** The error that the user sees, with the label of the stage that it belongs to. */
  explained(error: Diagnostic): Error {
    const { stage } = error;
    this.findSite();
    return error.inKernel(
      stage === undefined ? this.label : (this.earlier[stage] ?? this).ownLabel,
    );
  }

  /** The labels of all its stages. */
  get label(): string {
    if (!this.earlier.length) return this.ownLabel;
    return [...this.earlier, this].map((stage) => stage.ownLabel).join(' + ');
  }

  private get isNameless(): boolean {
    return this.givenLabel === undefined && this.method === undefined && !this.body.name;
  }

  /** If it has no name, notes where it is being launched. The stack tells only until that call returns. */
  findSite(): this {
    if (this.entry && this.isNameless) this.site = callSite(this.entry) ?? this.site;
    // A later call of it, during which a graph may run this launch, is another launch's.
    this.entry = undefined;
    return this;
  }

  /** The given label, the name of the function or functor, or else the file and line of the launch. */
  get ownLabel(): string {
    if (this.givenLabel !== undefined) return this.givenLabel;
    if (this.isNameless) return (this.site ??= kernelSite(this.body, this.entry));
    if (this.method === undefined) return this.body.name;
    const type = this.workunit.constructor?.name;
    return type && type !== 'Object' ? `${type}.${this.method}` : this.method;
  }
}
