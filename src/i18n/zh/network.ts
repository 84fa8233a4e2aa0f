export const NETWORK = {
  '{name} must be an http, https or socks5 URL, such as http://HOST:PORT':
    '{1}必须是 http、https 或 socks5 URL，例如 http://HOST:PORT',
  '{name} names {text}, which is not a readable file of PEM certificates': '{1}指向的{2}不是可读的 PEM 证书文件',
  'set NODE_EXTRA_CA_CERTS to a file with the certificate of its authority':
    '请将 NODE_EXTRA_CA_CERTS 设为包含其颁发机构证书的文件',
  'its certificate is not trusted ({text}); {own}': '其证书不受信任（{1}）；{2}',
  'the request through the proxy {name} of {name} failed ({text})': '经由{2}所指定的代理{1}的请求失败（{3}）',
};
