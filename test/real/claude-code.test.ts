import { adapterContract } from '../support/adapter-contract.js';
import { claude } from './clis.js';

adapterContract(claude);
