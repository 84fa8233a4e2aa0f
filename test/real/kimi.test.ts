import { adapterContract } from '../support/adapter-contract.js';
import { kimi } from './clis.js';

adapterContract(kimi);
