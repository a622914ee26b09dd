import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { folderWith, requireTools, root } from '../support/commands.ts';

const PAGE_SCRIPT = `
  import { interpret, parseModule, runPasses } from 'terrace-ir';
  import * as linalg from 'terrace-ir/dialects/linalg';
  import { lowerToLlvm, optimize, exportLlvmIr } from 'terrace-ir/passes';

  const module = parseModule(\`
    func.func @square(%a: tensor<2x2xf32>) -> tensor<2x2xf32> {
      %c = linalg.matmul ins(%a, %a : tensor<2x2xf32>, tensor<2x2xf32>) outs(%a : tensor<2x2xf32>) -> tensor<2x2xf32>
      return %c : tensor<2x2xf32>
    }\`);
  const state = () => {
    const { data } = interpret(module).function('square')(Float32Array.of(1, 2, 3, 4));
    return module.findAll(linalg.Matmul).length + ' matmul: ' + data.join(' ');
  };
  const before = state();
  runPasses(module, 'linalg-generalize-named-ops,linalg-vectorize,canonicalize');
  const after = state();
  runPasses(module, [optimize.with(), lowerToLlvm.with()]);
  document.body.textContent = [before, after, exportLlvmIr(module).includes('@square(')].join('; ');`;

test('the built library parses, rewrites, interprets and lowers in Chromium', async (context) => {
  requireTools(context, 'chromium');
  const { outputFiles } = await build({
    stdin: { contents: PAGE_SCRIPT, resolveDir: root },
    tsconfigRaw: {},
    bundle: true,
    platform: 'browser',
    write: false,
  });
  const folder = folderWith({
    'page.js': outputFiles[0].text,
    'page.html': `<meta charset="utf-8"><body><script>onerror = (message) => { document.body.textContent = message; }</script><script src="page.js"></script>`,
  });
  const flags = [
    '--headless',
    '--no-sandbox',
    '--disable-gpu',
    '--disable-background-networking',
    '--no-first-run',
    `--user-data-dir=${folder}/profile`,
  ];
  const page = pathToFileURL(join(folder, 'page.html')).href;
  const dom = execFileSync('chromium', [...flags, '--dump-dom', page], {
    encoding: 'utf8',
    stdio: 'pipe',
    timeout: 100_000,
  });
  expect(dom).toContain('<body>1 matmul: 8 12 18 26; 0 matmul: 8 12 18 26; true');
});
