// Fetches the URL in its argument, and fails unless the status is 200. Like curl, it obeys `http_proxy`.
import { get } from 'node:http';

const url = new URL(process.argv[2]);
const proxy = process.env.no_proxy?.split(',').includes(url.hostname) ? undefined : process.env.http_proxy;
const request = proxy ? get(proxy, { path: url.href, headers: { host: url.host } }) : get(url);
request.on('response', (response) => {
  if (response.statusCode !== 200) console.error(`${url.host} answered ${response.statusCode}`);
  process.exitCode = response.statusCode === 200 ? 0 : 1;
  response.pipe(process.stdout);
});
