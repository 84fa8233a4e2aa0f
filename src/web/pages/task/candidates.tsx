import type { CandidateView } from '../../../core/verify/candidate.js';
import { candidateTable } from '../../../core/views/candidate-table.js';
import { Card } from '../../components/ui/card.js';
import { usePreferences } from '../../stores/preferences.js';

export function Candidates({ candidates }: { candidates: CandidateView[] }) {
  const language = usePreferences((preferences) => preferences.language);
  if (candidates.length === 0) return null;
  const { head, rows } = candidateTable(candidates, language);
  return (
    <Card tabIndex={0} className="overflow-x-auto">
      <table className="w-full text-left [&_td]:px-3 [&_td]:py-2 [&_th]:px-3 [&_th]:py-2">
        <thead className="text-muted-foreground">
          <tr>
            {head.map((name) => (
              <th key={name} className="font-medium">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((cells) => (
            <tr key={cells[0]} className="border-t">
              {cells.map((cell, column) => (
                <td key={column}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </Card>
  );
}
