import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { encodingNotices } from '../../src/client/setup/encodings.js';
import { decodeText, encodingNotice } from '../../src/files/encodings.js';
import { TestRepository } from '../support/repository.js';

const plan = (prompt) => `tasks:\n  - prompt: ${prompt}\n`;
const READ_AS_GBK = 'was read as GBK (Simplified Chinese); if it is in another language, save it as UTF-8.';

test.for([
  ['cp949', '로그인 화면의 버그를 고쳐 주세요'],
  ['cp949', '똠방각하 페이지의 로그인 오류를 수정해 주세요'],
  ['cp949', '로그인 오류를 修正하고 테스트를 추가한다'],
  ['cp949', '버튼 색상 변경'],
  ['cp949', '결제 모듈 분리'],
  ['cp949', 'README 번역 및 배포'],
  ['cp949', '수정'],
  ['euc-jp', 'ログイン画面を修正する'],
  ['euc-jp', '設定画面の表示変更'],
  ['shift_jis', 'ログイン画面を修正する'],
  ['shift_jis', 'ﾃｽﾄﾃﾞｰﾀｸﾘｱ'],
  ['big5', '修復登入頁面的錯誤'],
  ['big5', '檔案類型錯誤'],
  ['windows-1250', 'Napraw błąd'],
  ['windows-1251', 'Исправить вход'],
  ['windows-1251', 'ТЕСТ НЕ РАБОТАЕТ'],
  ['windows-1252', 'CORREÇÃO'],
  ['windows-1253', 'Διόρθωση σύνδεσης'],
  ['windows-1255', 'תקן את הכניסה'],
  ['windows-1256', 'اختبار الدخول'],
  ['windows-874', 'แก้ไขหน้าจอการชำระเงิน'],
  ['koi8-r', 'тест не работает'],
])('text in %s is refused: %s', async ([encoding, prompt]) => {
  await expect(decodeText(iconv.encode(plan(prompt), encoding), 'plan.yaml')).rejects.toThrow(
    'plan.yaml:2: is not UTF-8, UTF-16 or GBK text; save it as UTF-8',
  );
});

test.for([
  '登录',
  '构建',
  '厦门',
  '葡萄牙',
  '登录 构建 部署',
  '用npm和yarn构建',
  '张喆的需求',
  '把登录页面的按钮文字改成「ログイン」，并且补充对应的单元测试和使用说明文档',
])('GBK is read, and the guess is named: %s', async (prompt) => {
  const saved = await decodeText(iconv.encode(plan(prompt), 'gbk'), 'plan.yaml');
  expect([saved.text, encodingNotice(saved, 'plan.yaml')]).toEqual([plan(prompt), `plan.yaml ${READ_AS_GBK}`]);
});

test('a word that could be Korean or Chinese is read as GBK, and the guess is named', async () => {
  const saved = await decodeText(iconv.encode(plan('환경'), 'cp949'), 'plan.yaml');
  expect(encodingNotice(saved, 'plan.yaml')).toBe(`plan.yaml ${READ_AS_GBK}`);
});

test('a file with the byte-order mark of UTF-8 is never read as GBK', async () => {
  const bytes = Buffer.concat([Buffer.from('\uFEFF'), iconv.encode(plan('修复登录页面的错误并补充测试'), 'gbk')]);
  await expect(decodeText(bytes, 'plan.yaml')).rejects.toThrow('plan.yaml:2: is not UTF-8');
});

test('each file in .doc/ that is read as GBK is named, and so is each note that is left out', async () => {
  const inGbk = [
    '.doc/swarm.yaml',
    '.doc/workflow/consensus_rules.yaml',
    '.doc/workflow/meeting_definitions.yaml',
    '.doc/workflow/project_workflow.yaml',
    '.doc/meetings/meeting_template.md',
    '.doc/humans.json',
    '.doc/shared/conventions/style.md',
  ];
  const folder = new TestRepository();
  for (const file of inGbk) folder.write(file, iconv.encode('保持简单', 'gbk'));
  folder.write('.doc/shared/knowledge_base/korean.md', iconv.encode('간단하게 유지하세요', 'cp949'));
  folder.write('.doc/shared/knowledge_base/pictures/logo.png', Buffer.from([0x89, 0x50, 0, 0xff]));
  folder.write('.doc/shared/knowledge_base/utf-16.md', Buffer.from('\uFEFF保持简单', 'utf16le'));

  expect(await encodingNotices(folder.root)).toEqual([
    ...inGbk.map((file) => `${file} ${READ_AS_GBK}`),
    '.doc/shared/knowledge_base/korean.md:1: is not UTF-8, UTF-16 or GBK text; save it as UTF-8. Agents do not get this note.',
  ]);
});
