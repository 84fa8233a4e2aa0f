import { adapterContract } from '../support/adapter-contract.js';
import { codex } from './clis.js';

adapterContract(codex);
