using Microsoft.AspNetCore.Http;

namespace MongoRepositories.AspNetCore;

internal sealed class ETagBinder<T>(BinderSetup setup) : EditBinder(setup)
    where T : class
{
    protected override void Compile(IServiceProvider services, IEnumerable<object> metadata) =>
        Tags = VersionTags.For<T>(services) ?? throw NoVersion(typeof(T));

    protected override ValueTask<object> BindAsync(HttpContext context, IfMatch? ifMatch) => new(new ETag<T>(context, Tags!, ifMatch));
}
