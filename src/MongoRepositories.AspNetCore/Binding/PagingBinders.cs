using Microsoft.AspNetCore.Http;

namespace MongoRepositories.AspNetCore;

internal sealed class SortBinder<T>(BinderSetup setup) : ParameterBinder
    where T : class
{
    private readonly SortReader<T> _sort = new(setup);

    public override IEnumerable<RequestParameter> Reads => _sort.Reads;

    public override ValueTask<object> BindAsync(HttpContext context) => new(new SortQuery<T>(_sort.Read(context.Request)));
}

internal sealed class PageBinder<T>(BinderSetup setup) : ParameterBinder
    where T : class
{
    private readonly string _name = setup.Prefixed("page");
    private readonly SizeReader _size = new(setup);
    private readonly SortReader<T> _sort = new(setup);

    public override IEnumerable<RequestParameter> Reads =>
        [new(_name, typeof(int), "The page's number, from 0.") { Minimum = 0, Default = 0 }, _size.Parameter, .. _sort.Reads];

    public override ValueTask<object> BindAsync(HttpContext context)
    {
        var request = context.Request;
        var page = PageRequest.Of(request.Count(_name, least: 0) ?? 0, _size.Read(request), _sort.Read(request));
        return page.Offset < int.MaxValue
            ? new(new PageQuery<T>(page, LinkBuilder.For(request, _name)))
            : throw new RequestException(_name, $"must be at most {(int.MaxValue - 1) / page.Size} at this size");
    }
}

internal sealed class ScrollBinder<T>(BinderSetup setup) : ParameterBinder
    where T : class
{
    private readonly string _name = setup.Prefixed("scroll");
    private readonly SizeReader _size = new(setup);
    private readonly SortReader<T> _sort = new(setup);

    public override IEnumerable<RequestParameter> Reads =>
        [new(_name, typeof(string), "A token from an earlier response. Leave it out for the first rows."), _size.Parameter, .. _sort.Reads];

    public override ValueTask<object> BindAsync(HttpContext context)
    {
        var request = context.Request;
        var position = request.Value(_name) is not { } token ? ScrollPosition.Start
            : ScrollPosition.TryParse(token, out var parsed) ? parsed
            : throw new RequestException(_name, "must be a token exactly as a response gave it");
        return new(new ScrollQuery<T>(position, _size.Read(request), _sort.Read(request), LinkBuilder.For(request, _name)));
    }
}
