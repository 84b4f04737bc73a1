/** A thread that runs Z3. A check cannot be interrupted, so the pool ends the whole thread instead. */
import { parentPort } from 'node:worker_threads';
import {
  init,
  type Z3_context,
  Z3_error_code,
  Z3_lbool,
  type Z3_model,
  type Z3_solver,
  type Z3_tactic,
} from 'z3-solver';
import type { Answer, Query } from './pool.js';

// Z3 aborts if the name of the running script is not ASCII.
const { Z3, em } = await init({ thisProgram: 'z3' });

/** The package's own wrapper copies the script to the stack, which a long one overflows. */
function load(context: Z3_context, solver: Z3_solver, text: string): void {
  const bytes = Buffer.from(`${text}\0`, 'latin1');
  const address = em._malloc(bytes.length) >>> 0;
  new Uint8Array(em.HEAPU32.buffer).set(bytes, address);
  em._Z3_solver_from_string(context, solver, address);
  em._free(address);
  // A parse error is not thrown, and the check would then say sat.
  const code = Z3.get_error_code(context);
  if (code !== Z3_error_code.Z3_OK) throw new Error(Z3.get_error_msg(context, code));
}

/** A CPU's queries read few words of memory, so turning them into plain SAT beats Z3's own choice for QF_UFBV. */
function strategy(context: Z3_context): Z3_tactic {
  const keep = (tactic: Z3_tactic): Z3_tactic => {
    Z3.tactic_inc_ref(context, tactic);
    return tactic;
  };
  const named = (name: string): Z3_tactic => keep(Z3.mk_tactic(context, name));
  const inTurn = (...tactics: Z3_tactic[]): Z3_tactic =>
    tactics.reduce((first, second) => keep(Z3.tactic_and_then(context, first, second)));
  const prepare = ['simplify', 'propagate-values', 'solve-eqs', 'ackermannize_bv', 'simplify'].map(named);
  const blast = inTurn(...['max-bv-sharing', 'bit-blast', 'sat'].map(named));
  const hasNoFunctions = Z3.mk_probe(context, 'is-qfbv');
  Z3.probe_inc_ref(context, hasNoFunctions);
  return inTurn(...prepare, keep(Z3.tactic_cond(context, hasNoFunctions, blast, named('smt'))));
}

function leafValue(context: Z3_context, model: Z3_model, leaf: number, width: number): bigint {
  const sort = width === 1 ? Z3.mk_bool_sort(context) : Z3.mk_bv_sort(context, width);
  const symbol = Z3.mk_const(context, Z3.mk_string_symbol(context, `v${leaf}`), sort);
  const value = Z3.model_eval(context, model, symbol, true);
  if (value === null) throw new Error('Z3 gave no value for a variable');
  if (width === 1) return BigInt(Z3.get_bool_value(context, value) === Z3_lbool.Z3_L_TRUE);
  return BigInt(Z3.get_numeral_string(context, value));
}

function answer({ text, widths }: Query): Answer {
  const config = Z3.mk_config();
  const context = Z3.mk_context(config);
  Z3.del_config(config);
  const solver = Z3.mk_solver_from_tactic(context, strategy(context));
  Z3.solver_inc_ref(context, solver);
  try {
    load(context, solver, text);
    // The package's own wrapper would start one more thread for the check.
    const verdict: Z3_lbool = em._Z3_solver_check(context, solver);
    if (verdict === Z3_lbool.Z3_L_FALSE) return { status: 'unsat' };
    if (verdict === Z3_lbool.Z3_L_UNDEF) {
      return { status: 'unknown', reason: `the solver gave up (${Z3.solver_get_reason_unknown(context, solver)})` };
    }
    const model = Z3.solver_get_model(context, solver);
    Z3.model_inc_ref(context, model);
    const values = widths.map((width, leaf) => leafValue(context, model, leaf, width));
    Z3.model_dec_ref(context, model);
    return { status: 'sat', values };
  } finally {
    Z3.solver_dec_ref(context, solver);
    Z3.del_context(context);
  }
}

parentPort?.on('message', (query: Query) => parentPort?.postMessage(answer(query)));
parentPort?.postMessage('ready');
