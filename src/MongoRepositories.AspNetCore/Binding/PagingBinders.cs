using Microsoft.AspNetCore.Http;

namespace MongoRepositories.AspNetCore;

internal sealed class SortBinder<T>(BinderSetup setup) : ParameterBinder
    where T : class
{
    private readonly SortReader<T> _sort = new(setup);

    public override IEnumerable<RequestParameter> Reads => _sort.Reads;

    public override ValueTask<object> BindAsync(HttpContext context) => new(new SortQuery<T>(_sort.Read(context.Request)));
}

internal sealed class ScrollBinder<T>(BinderSetup setup) : ParameterBinder
    where T : class
{
    private readonly string _name = setup.Prefixed("scroll");
    private readonly SizeReader _size = new(setup);
    private readonly SortReader<T> _sort = new(setup);

    public override IEnumerable<RequestParameter> Reads =>
        [new(_name, typeof(string), "A token from an earlier response. Leave it out for the first rows."), _size.Parameter, .. _sort.Reads];

    public override IEnumerable<string> Alternatives(KnownNames? names) =>
        names?.IsTaken(_size.Limit.Name) == true ? [] : [_size.Limit.Name];

    public override ValueTask<object> BindAsync(HttpContext context)
    {
        var request = context.Request;
        var position = request.Value(_name) is not { } token ? ScrollPosition.Start
            : ScrollPosition.TryParse(token, out var parsed) ? parsed
            : throw new RequestException(_name, "must be a token exactly as a response gave it");
        var size = _size.Read(request, readsLimit: Alternatives(Binders.Of(context).NamesOf(context)).Any());
        return new(new ScrollQuery<T>(position, size, _sort.Read(request), LinkBuilder.For(request, _name)));
    }
}
