using MongoRepositories.IntegrationTests.Derived.Cases;

namespace MongoRepositories.IntegrationTests.Derived.Generated;

/// <summary>One condition of a name.</summary>
public sealed record Part(Member Member, Condition Condition, bool IgnoreCase);

/// <summary>A derived method, with the same query in LINQ to Objects.</summary>
public sealed class GeneratedQuery
{
    private readonly List<List<Part>> _branches;
    private readonly List<(Member Member, bool Descending)> _orders;
    private readonly bool _allIgnoreCase;
    private readonly int? _top;

    /// <summary>Joins the branches with Or. A <paramref name="plain"/> query gets no AllIgnoreCase, OrderBy or Top.</summary>
    public GeneratedQuery(Samples samples, int number, List<List<Part>> branches, bool plain)
    {
        _branches = branches;
        _allIgnoreCase = !plain && samples.OneIn(5);
        _orders = plain ? [] : [.. samples.Several(() => samples.Pick(Member.Sortable)).Distinct().Select(key => (key, samples.OneIn(2)))];
        _top = _orders.Count > 0 && samples.OneIn(2) ? samples.Next(12) + 1 : null;

        var criteria = string.Join("Or", branches.Select(branch => string.Join("And", branch.Select(part =>
            part.Member.Name + samples.Pick(part.Condition.Words)
            + (part.IgnoreCase ? samples.Pick(["IgnoreCase", "IgnoringCase"]) : "")))));
        var order = string.Concat(_orders.Select(key => key.Member.Name + (key.Descending ? "Desc" : "Asc")));

        // The subject is free text, and the number in it keeps equal queries apart.
        var name = $"{samples.Pick(["Find", "Read", "Get", "Query", "Search", "Stream"])}"
            + $"{(_top is null ? "" : samples.Pick(["Top", "First"]))}{_top}Case{number}By{criteria}"
            + (_allIgnoreCase ? "AllIgnoreCase" : "") + (IsOrdered ? $"OrderBy{order}Id" : "");
        Method = new(typeof(List<Parcel>), name, [.. branches.SelectMany(branch => branch).SelectMany(part => part.Condition.Parameters)]);
    }

    public MethodDeclaration Method { get; }

    public bool IsOrdered => _orders.Count > 0;

    /// <summary>Draws arguments, and gives the ids that they should find; in the order of the ids if the name has none.</summary>
    public (object[] Arguments, List<int> Expected) Draw(Samples samples, List<Parcel> parcels)
    {
        var branches = _branches.ConvertAll(branch => branch.ConvertAll(part =>
            part.Condition.Draw(samples, part.IgnoreCase || (_allIgnoreCase && part.Condition.CanIgnoreCase))));
        var rows = parcels.Where(parcel => branches.Exists(branch => branch.TrueForAll(part => part.Holds(parcel)))).OrderBy(_ => 0);
        foreach (var (member, descending) in _orders)
        {
            rows = rows.CreateOrderedEnumerable(parcel => member.Read(parcel).Single(), Member.Order, descending);
        }

        return (
            [.. branches.SelectMany(branch => branch).SelectMany(part => part.Arguments)],
            [.. rows.Select(parcel => parcel.Id).Take(_top ?? int.MaxValue)]);
    }
}
