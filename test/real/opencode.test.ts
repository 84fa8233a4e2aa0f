import { adapterContract } from '../support/adapter-contract.js';
import { opencode } from './clis.js';

adapterContract(opencode);
