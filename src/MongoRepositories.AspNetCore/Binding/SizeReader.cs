using Microsoft.AspNetCore.Http;

namespace MongoRepositories.AspNetCore;

/// <summary>Reads the size of a page or window.</summary>
internal sealed class SizeReader
{
    private readonly int _default, _max;

    public SizeReader(BinderSetup setup)
    {
        var route = setup.Query;
        _max = route.MaxSize == 0 ? setup.Options.MaxSize : route.MaxSize;
        _default = route.DefaultSize == 0 ? Math.Min(setup.Options.DefaultSize, _max) : route.DefaultSize;
        if (_default < 1 || _default > _max)
        {
            throw Mistakes.Of($"DefaultSize is {_default} and MaxSize is {_max}. Make DefaultSize at least 1, and at most MaxSize.");
        }

        Parameter = new(setup.Prefixed("size"), typeof(int), $"The most rows to return. More than {_max} counts as {_max}.")
        {
            Minimum = 1,
            Default = _default,
        };
        Limit = Parameter with { Name = setup.Prefixed("limit") };
    }

    public RequestParameter Parameter { get; }

    public RequestParameter Limit { get; }

    public int Read(HttpRequest request, bool readsLimit)
    {
        var size = request.Count(Parameter.Name, least: 1);
        var limit = readsLimit ? request.Count(Limit.Name, least: 1) : null;
        return size is null || limit is null
            ? Math.Min(size ?? limit ?? _default, _max)
            : throw new RequestException(Limit.Name, $"cannot be combined with {Parameter.Name}");
    }
}
