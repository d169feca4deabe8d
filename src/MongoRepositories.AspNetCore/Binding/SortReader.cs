using Microsoft.AspNetCore.Http;

namespace MongoRepositories.AspNetCore;

/// <summary>Reads <c>sort=lastname,firstname,desc</c> and <c>sort=-age</c>. A direction applies to the keys since the last one.</summary>
internal sealed class SortReader<T>
    where T : class
{
    private readonly OrderedDictionary<string, string> _allowed;
    private readonly string _name;
    private readonly int _maxKeys;
    private readonly Sort _default;

    public SortReader(BinderSetup setup)
    {
        (_allowed, _name, _maxKeys) = (setup.Rules<T>().Sorts, setup.Prefixed("sort"), setup.Options.MaxSortKeys);
        try
        {
            _default = Parse([setup.Query.DefaultSort ?? ""]) ?? Sort.Unsorted;
        }
        catch (RequestException wrong)
        {
            throw Mistakes.Of($"DefaultSort '{setup.Query.DefaultSort}' is refused, as it would be in a request. {wrong.Message}");
        }

        var byDefault = _default.Orders.Count == 0 ? "" : $" The default is {setup.Query.DefaultSort}.";
        var description =
            $"A key, then optionally ,asc or ,desc. A minus before a key also means descending. The keys are {Keys}.{byDefault}";
        Reads = _allowed.Count == 0 ? [] : [new(_name, typeof(string), description) { MaxValues = _maxKeys }];
    }

    public IReadOnlyList<RequestParameter> Reads { get; }

    private string Keys => string.Join(", ", _allowed.Keys);

    public Sort Read(HttpRequest request)
    {
        // With no key to sort by, the name may be that of a filter or of the handler's own parameter.
        var isForOther = _allowed.Count == 0 && Binders.Of(request.HttpContext).NamesOf(request.HttpContext)?.IsBound(_name) == true;
        return isForOther ? _default : Parse(request.Values(_name)) ?? _default;
    }

    private Sort? Parse(List<string> values)
    {
        List<SortOrder> orders = [];
        var undirected = 0;
        foreach (var value in values)
        {
            // An OpenAPI page such as Scalar sends age,desc as two values, so a direction on its own reaches back.
            var first = DirectionOf(value) is null ? orders.Count : undirected;
            foreach (var word in value.Split([',', ' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
            {
                if (DirectionOf(word) is not { } direction)
                {
                    var (key, own) = orders.Count < _maxKeys ? Split(word) : throw TooManyKeys();
                    orders.Add(Key(key) with { Direction = own ?? Direction.Ascending });
                    if (own is not null)
                    {
                        first = undirected = orders.Count;
                    }

                    continue;
                }

                if (first == orders.Count)
                {
                    throw new RequestException(_name, "has a direction with no key before it");
                }

                for (; first < orders.Count; first++)
                {
                    orders[first] = orders[first] with { Direction = direction };
                }

                undirected = first;
            }
        }

        if (orders.Distinct().CountBy(order => order.Property).Any(key => key.Value > 1))
        {
            throw new RequestException(_name, "has one key in both directions");
        }

        return orders.Count == 0 ? null : new(orders);
    }

    private RequestException TooManyKeys() => new(_name, $"takes at most {_maxKeys} keys");

    /// <summary>A key with the direction that is written onto it, as in <c>-age</c>, <c>+age</c> and <c>age:desc</c>.</summary>
    private (string Key, Direction? Direction) Split(string word) => word switch
    {
        _ when _allowed.ContainsKey(word) => (word, null),
        ['-', .. var key] => (key, Direction.Descending),
        ['+', .. var key] => (key, Direction.Ascending),
        _ when word.Split(':') is [var key, var suffix] && DirectionOf(suffix) is { } direction => (key, direction),
        _ => (word, null),
    };

    // Only the allow-list is asked, so the answer is the same for a hidden property as for none.
    private SortOrder Key(string word) => _allowed.TryGetValue(word, out var path)
        ? new(path)
        : throw new RequestException(
            _name, _allowed.Count == 0 ? "is not supported here" : $"must be a key, then optionally asc or desc. The keys are {Keys}");

    private static Direction? DirectionOf(string word) =>
        word.Equals("asc", StringComparison.OrdinalIgnoreCase) ? Direction.Ascending
        : word.Equals("desc", StringComparison.OrdinalIgnoreCase) ? Direction.Descending
        : null;
}
