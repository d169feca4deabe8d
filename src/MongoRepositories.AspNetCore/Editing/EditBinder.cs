using Microsoft.AspNetCore.Http;

namespace MongoRepositories.AspNetCore;

/// <summary>A binder that reads <c>If-Match</c>, and no query or route parameter.</summary>
internal abstract class EditBinder(BinderSetup setup) : ParameterBinder
{
    public override IEnumerable<RequestParameter> Reads => [];

    public override bool ReadsQuery => false;

    public bool RequiresIfMatch { get; } = setup.Attribute<RequireIfMatchAttribute>() is not null;

    /// <summary>Null if the entity has no version.</summary>
    public VersionTags? Tags { get; protected set; }

    private bool IsPrepared { get; set; }

    /// <summary>Reads the mapping and the JSON options, and checks the parameter against them. The application's start does this.</summary>
    public void Prepare(IServiceProvider services, IEnumerable<object> metadata)
    {
        if (!IsPrepared)
        {
            Compile(services, metadata);
            IsPrepared = true;
        }
    }

    public sealed override ValueTask<object> BindAsync(HttpContext context)
    {
        Prepare(context.RequestServices, context.GetEndpoint()?.Metadata ?? EndpointMetadataCollection.Empty);
        return BindAsync(context, IfMatch.Of(context.Request, RequiresIfMatch));
    }

    protected static RepositoryDefinitionException NoVersion(Type entity) =>
        Mistakes.Of($"{entity.Name} has no version to make an ETag from. Give it a [Version] member.");

    protected abstract void Compile(IServiceProvider services, IEnumerable<object> metadata);

    protected abstract ValueTask<object> BindAsync(HttpContext context, IfMatch? ifMatch);
}
