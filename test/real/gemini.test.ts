import { adapterContract } from '../support/adapter-contract.js';
import { gemini } from './clis.js';

adapterContract(gemini);
