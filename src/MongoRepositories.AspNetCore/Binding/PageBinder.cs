using Microsoft.AspNetCore.Http;

namespace MongoRepositories.AspNetCore;

/// <summary>Reads <c>page</c> and <c>size</c>, or <c>offset</c> and <c>limit</c>.</summary>
internal sealed class PageBinder<T>(BinderSetup setup) : ParameterBinder
    where T : class
{
    private readonly string _page = setup.Prefixed("page"), _offset = setup.Prefixed("offset");
    private readonly bool _prefersOffsets = setup.Query.PreferOffsets || setup.Options.PreferOffsets;
    private readonly SizeReader _size = new(setup);
    private readonly SortReader<T> _sort = new(setup);

    public override IEnumerable<RequestParameter> Reads => _prefersOffsets
        ? [.. OffsetStyle, .. PageStyle.Select(read => read with { IsListed = false }), .. _sort.Reads]
        : [.. PageStyle, .. _sort.Reads];

    private RequestParameter[] PageStyle =>
        [new(_page, typeof(int), "The page's number, from 0.") { Minimum = 0, Default = 0 }, _size.Parameter];

    private RequestParameter[] OffsetStyle =>
        [new(_offset, typeof(int), "How many rows to skip.") { Minimum = 0, Default = 0 }, _size.Limit];

    // Without offset, the links for a limit would need a page, which cannot be combined with it.
    public override IEnumerable<string> Alternatives(KnownNames? names) =>
        names?.IsTaken(_offset) == true ? []
        : names?.IsTaken(_size.Limit.Name) == true ? [_offset]
        : [_offset, _size.Limit.Name];

    public override ValueTask<object> BindAsync(HttpContext context)
    {
        var request = context.Request;
        var names = Binders.Of(context).NamesOf(context);
        IEnumerable<string> offsetStyle = _prefersOffsets ? [_offset, _size.Limit.Name] : Alternatives(names);
        var given = offsetStyle.Where(name => request.Value(name) is not null).ToList();
        var number = request.Count(_page, least: 0);
        if (number is not null && given is [var other, ..])
        {
            throw new RequestException(other, $"cannot be combined with {_page}");
        }

        var (size, sort) = (_size.Read(request, readsLimit: given.Contains(_size.Limit.Name)), _sort.Read(request));
        var usesOffset = number is null && (_prefersOffsets || given.Count > 0);
        var page = usesOffset
            ? PageRequest.FromOffset(request.Count(_offset, least: 0) ?? 0, size, sort)
            : PageRequest.Of(number ?? 0, size, sort);
        var (name, step) = usesOffset ? (_offset, 1) : (_page, size);
        return page.Offset < int.MaxValue
            ? new(new PageQuery<T>(page, LinkBuilder.For(request, name), usesOffset))
            : throw new RequestException(name, $"must be at most {(int.MaxValue - 1) / step}{(usesOffset ? "" : " at this size")}");
    }
}
