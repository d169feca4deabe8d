using MongoDB.Bson;

namespace MongoRepositories.Checking;

/// <summary>Something that was seen in one document.</summary>
internal readonly record struct Observation(string Path, DataFindingKind Kind, string Advice)
{
    public string? StoredAs { get; init; }

    public string? WrittenAs { get; init; }
}

/// <summary>Adds observations up to findings. Its size has a limit, as documents can have any number of names and paths.</summary>
internal sealed class FindingTable
{
    private const int MostOfAKind = 200, Samples = 5;

    private readonly Dictionary<Observation, Tally> _tallies = [];
    private readonly Dictionary<DataFindingKind, int> _sizes = [];

    /// <summary>For each kind, a document's observations must come together, so that it is counted once.</summary>
    public void Add(Observation seen, long documentNumber, BsonValue? id)
    {
        var tally = TallyOf(seen with { StoredAs = null });
        if (seen.StoredAs is { } form)
        {
            tally.StoredForms.Add(form);
        }

        if (tally.LastDocument == documentNumber)
        {
            return;
        }

        tally.LastDocument = documentNumber;
        tally.Count++;
        if (id is not null && tally.Ids.Count < Samples)
        {
            tally.Ids.Add(id);
        }
    }

    public List<DataFinding> ToFindings() =>
    [
        .. _tallies.Select(entry => FindingOf(entry.Key, entry.Value))
            .OrderBy(finding => finding.Kind)
            .ThenBy(finding => finding.Path, StringComparer.Ordinal)
            .ThenBy(finding => finding.Advice, StringComparer.Ordinal),
    ];

    private static DataFinding FindingOf(Observation seen, Tally tally)
    {
        var forms = seen.WrittenAs is null
            ? ""
            : $"It is written as {seen.WrittenAs}, but stored as {string.Join(" or ", tally.StoredForms)}. ";
        return new(seen.Path, seen.Kind, tally.Count, tally.Ids, forms + seen.Advice);
    }

    private Tally TallyOf(Observation seen)
    {
        if (_tallies.TryGetValue(seen, out var tally))
        {
            return tally;
        }

        var size = _sizes.GetValueOrDefault(seen.Kind);
        if (size < MostOfAKind)
        {
            _sizes[seen.Kind] = size + 1;
            return _tallies[seen] = new();
        }

        var others = new Observation("**", seen.Kind, Advice.Overflow);
        return _tallies.GetValueOrDefault(others) ?? (_tallies[others] = new());
    }

    private sealed class Tally
    {
        public long Count { get; set; }

        public long LastDocument { get; set; } = -1;

        public List<BsonValue> Ids { get; } = [];

        public SortedSet<string> StoredForms { get; } = new(StringComparer.Ordinal);
    }
}
