/** Random programs on tensors that reuse their values as much as they can, to tempt bufferization into a wrong write. */
const T = 'tensor<4xi32>';
const HALF = 'tensor<2xi32>';
const maps = (...results: string[]) => results.map((result) => `affine_map<(i) -> (${result})>`).join(', ');

/** `blank` tensors may have unset elements, so they are only ever overwritten. */
interface Pool {
  set: string[];
  blank: string[];
}

export function randomProgram(choose: (count: number) => number): string {
  const lines: string[] = [];
  const callees: string[] = [];
  let names = 0;
  const fresh = () => `%v${names++}`;
  const pick = <Item>(items: readonly Item[]) => items[choose(items.length)];
  const recent = (items: string[]) => pick(choose(2) ? items.slice(-3) : items);
  const emit = (text: string) => {
    const name = fresh();
    lines.push(`${name} = ${text}`);
    return name;
  };
  const number = () => emit(`arith.constant ${choose(90)} : i32`);
  const flag = () => pick(['%yes', '%no']);
  const show = (tensor: string) =>
    lines.push(
      `vector.print ${emit(`vector.transfer_read ${tensor}[%c0], %pad : ${T}, vector<4xi32>`)} : vector<4xi32>`,
    );
  const add = (a: string, b: string, out: string, type = T, map = 'i') =>
    emit(`linalg.generic {indexing_maps = [${maps(map, 'i', 'i')}], iterator_types = ["parallel"]}
      ins(${a}, ${b} : ${type}, ${type}) outs(${out} : ${type}) {
      ^bb0(%x: i32, %y: i32, %z: i32): %sum = arith.addi %x, %y : i32 linalg.yield %sum : i32 } -> ${type}`);
  const slice = (tensor: string, at: string | number) =>
    emit(`tensor.extract_slice ${tensor}[${at}] [2] [1] : ${T} to ${HALF}`);

  /** Fills a region, and gives two tensors for it to yield. */
  function body(outer: Pool, args: string[], depth: number, blank: string[] = []): string {
    const pool = { set: [...outer.set, ...args], blank: [...outer.blank, ...blank] };
    for (let count = choose(depth === 0 ? 12 : 5); count > 0; count--) step(pool, depth);
    return `${recent(pool.set)}, ${recent(pool.set)}`;
  }

  function step(pool: Pool, depth: number): void {
    const some = () => recent(pool.set);
    const out = () => (pool.blank.length > 0 && choose(2) ? pick(pool.blank) : some());
    const give = (...tensors: string[]) => pool.set.push(...tensors);
    const pair = (text: string) => {
      const name = fresh();
      lines.push(`${name}:2 = ${text}`);
      return [`${name}#0`, `${name}#1`];
    };
    const simple = [
      () => show(some()),
      () => show(pick(pool.set)),
      () => pool.blank.push(emit(`tensor.empty() : ${T}`)),
      () => give(emit(`arith.constant dense<[${choose(9)}, 2, 3, 4]> : ${T}`)),
      () => give(emit(`linalg.fill ins(${number()} : i32) outs(${out()} : ${T}) -> ${T}`)),
      () => give(add(some(), some(), out(), T, pick(['i', 'i', '3 - i']))),
      () => give(emit(`tensor.insert ${number()} into ${some()}[%c${choose(3)}] : ${T}`)),
      () => give(emit(`arith.select ${flag()}, ${some()}, ${some()} : ${T}`)),
      () => give(emit(`tensor.cast ${emit(`tensor.cast ${some()} : ${T} to tensor<?xi32>`)} : tensor<?xi32> to ${T}`)),
      () => give(emit(`tensor.concat dim(0) ${slice(some(), 2)}, ${slice(some(), 1)} : (${HALF}, ${HALF}) -> ${T}`)),
      () => give(emit(`bufferization.alloc_tensor() copy(${some()}) : ${T}`)),
      () => {
        const [source, at] = [some(), choose(3)];
        let part = slice(source, at);
        if (choose(3))
          part = add(part, slice(some(), choose(3)), choose(4) ? part : emit(`tensor.empty() : ${HALF}`), HALF);
        if (choose(4) === 0) step(pool, depth + 1);
        give(
          emit(
            `tensor.insert_slice ${part} into ${choose(3) ? source : some()}[${choose(3) ? at : choose(3)}] [2] [1] : ${HALF} into ${T}`,
          ),
        );
        if (choose(4) === 0) lines.push(`vector.print ${emit(`tensor.extract ${part}[%c1] : ${HALF}`)} : i32`);
      },
      () => {
        const square = 'tensor<2x2xi32>';
        const source = emit(`tensor.expand_shape ${some()} [[0, 1]] output_shape [2, 2] : ${T} into ${square}`);
        const init = emit(`tensor.expand_shape ${out()} [[0, 1]] output_shape [2, 2] : ${T} into ${square}`);
        const turned = emit(
          `linalg.transpose ins(${source} : ${square}) outs(${init} : ${square}) permutation = [1, 0]`,
        );
        give(emit(`tensor.collapse_shape ${turned} [[0, 1]] : ${square} into ${T}`));
      },
      () => {
        const value = emit(`vector.broadcast ${number()} : i32 to vector<4xi32>`);
        const mask = emit('vector.create_mask %c2 : vector<4xi1>');
        const write = (dest: string) => `vector.transfer_write ${value}, ${dest}[%c0] : vector<4xi32>, ${T}`;
        give(emit(choose(2) ? write(out()) : `vector.mask ${mask} { ${write(some())} } : vector<4xi1> -> ${T}`));
      },
      () => {
        const padded = `tensor.pad ${slice(some(), 1)} low[1] high[1] { ^bb0(%at: index): tensor.yield %pad : i32 }`;
        give(emit(`${padded} : ${HALF} to ${T}`));
      },
      () =>
        callees.length > 0 &&
        give(...pair(`func.call ${pick(callees)}(${some()}, ${some()}, %c1) : (${T}, ${T}, index) -> (${T}, ${T})`)),
    ];
    const [a, b, i] = [fresh(), fresh(), fresh()];
    const leave = (yielded: string) => lines.push(`scf.yield ${yielded} : ${T}, ${T} }`);
    const nested = [
      () => {
        const results = pair(`scf.if ${flag()} -> (${T}, ${T}) {`);
        leave(body(pool, [], depth + 1));
        lines.push('else {');
        leave(body(pool, [], depth + 1));
        give(...results);
      },
      () => {
        const results = pair(
          `scf.for ${i} = %c0 to %c${choose(4)} step %c1 iter_args(${a} = ${some()}, ${b} = ${some()}) -> (${T}, ${T}) {`,
        );
        leave(body(pool, [a, b], depth + 1));
        give(...results);
      },
      () => {
        const results = pair(
          `scf.for ${i} = %c0 to %c2 step %c1 iter_args(${a} = ${out()}, ${b} = ${out()}) -> (${T}, ${T}) {`,
        );
        leave(body(pool, [], depth + 1, [a, b]));
        if (choose(2)) give(...results);
      },
      () => {
        const name = fresh();
        lines.push(
          `${name}:3 = scf.while (${a} = ${some()}, ${b} = ${some()}, ${i} = %c0) : (${T}, ${T}, index) -> (${T}, ${T}, index) {`,
        );
        const forwarded = body(pool, [a, b], depth + 1);
        lines.push(
          `scf.condition(${emit(`arith.cmpi slt, ${i}, %c2 : index`)}) ${forwarded}, ${i} : ${T}, ${T}, index`,
        );
        lines.push(`} do { ^bb0(${a}: ${T}, ${b}: ${T}, ${i}: index):`);
        const yielded = body(pool, [a, b], depth + 1);
        lines.push(`scf.yield ${yielded}, ${emit(`arith.addi ${i}, %c1 : index`)} : ${T}, ${T}, index }`);
        give(`${name}#0`, `${name}#1`);
      },
      () => {
        const result = emit(`scf.forall (${i}) = (0) to (4) step (2) shared_outs(${a} = ${some()}) -> ${T} {`);
        const [other] = body(pool, [], depth + 1).split(',');
        const own = slice(a, i);
        const part = add(own, slice(other, 1), choose(2) ? own : slice(out(), 0), HALF);
        if (choose(3) === 0) add(part, part, slice(a, i), HALF);
        lines.push(
          `scf.forall.in_parallel { tensor.parallel_insert_slice ${part} into ${a}[${i}] [2] [1] : ${HALF} into ${T} } }`,
        );
        give(result);
      },
      () => {
        const results = pair(`scf.execute_region -> (${T}, ${T}) {`);
        const early = body(pool, [], depth + 1);
        lines.push(`cf.br ^head(${early}, %c0 : ${T}, ${T}, index)`, `^head(${a}: ${T}, ${b}: ${T}, ${i}: index):`);
        const seen = [...early.split(', '), a, b];
        lines.push(`cf.cond_br ${emit(`arith.cmpi slt, ${i}, %c2 : index`)}, ^again, ^done`, '^again:');
        const next = body(pool, seen, depth + 1);
        lines.push(`cf.br ^head(${next}, ${emit(`arith.addi ${i}, %c1 : index`)} : ${T}, ${T}, index)`, '^done:');
        leave(body(pool, seen, depth + 1));
        give(...results);
      },
    ];
    pick(depth < 2 && choose(4) === 0 ? nested : simple)();
  }

  function begin(header: string) {
    lines.push(
      `${header} {`,
      '%yes = arith.constant true',
      '%no = arith.constant false',
      '%pad = arith.constant -1 : i32',
    );
    for (const size of [0, 1, 2, 3]) lines.push(`%c${size} = arith.constant ${size} : index`);
  }

  for (const name of ['@f', '@g'].slice(choose(3))) {
    begin(`func.func ${pick(['private ', ''])}${name}(%a: ${T}, %b: ${T}, %depth: index) -> (${T}, ${T})`);
    const args = ['%a', '%b'];
    if (choose(4) === 0) {
      lines.push(`%deeper:2 = scf.if ${emit('arith.cmpi sgt, %depth, %c0 : index')} -> (${T}, ${T}) {`);
      lines.push(
        `%inner:2 = func.call ${name}(${body({ set: args, blank: [] }, [], 1)}, %c0) : (${T}, ${T}, index) -> (${T}, ${T})`,
      );
      lines.push(`scf.yield %inner#0, %inner#1 : ${T}, ${T} } else { scf.yield %b, %a : ${T}, ${T} }`);
      args.push('%deeper#0', '%deeper#1');
    }
    lines.push(`return ${body({ set: args, blank: [] }, [], 1)} : ${T}, ${T} }`);
    callees.push(name);
  }
  begin('func.func @main()');
  const start = [0, 1].map(() => emit(`tensor.from_elements ${[0, 1, 2, 3].map(number).join(', ')} : ${T}`));
  for (const tensor of body({ set: start, blank: [] }, [], 0).split(', ')) show(tensor);
  lines.push('return }');
  return lines.join('\n');
}
