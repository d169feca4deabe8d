using System.Linq.Expressions;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using MongoDB.Bson.Serialization;

namespace MongoRepositories.AspNetCore;

/// <summary>A binder of a merge patch. As a feature of the request, it says that the client's body is being stored.</summary>
internal interface IPatchBinder
{
    AllowedMembers Allowed { get; }
}

internal sealed class PatchBinder<T> : EditBinder, IPatchBinder
    where T : class
{
    private readonly List<LambdaExpression> _declared;
    private JsonSerializerOptions _options = JsonSerializerOptions.Web;

    public PatchBinder(BinderSetup setup)
        : base(setup)
    {
        _declared = setup.Rules<T>().Declared.Patches;
        if (_declared.Count == 0)
        {
            throw Mistakes.Of(
                $"No property of {typeof(T).Name} may be patched. Add one with Allow<{typeof(T).Name}>(list => list.Patch(...)).");
        }
    }

    public AllowedMembers Allowed { get; private set; } = new(StringComparer.Ordinal);

    protected override void Compile(IServiceProvider services, IEnumerable<object> metadata)
    {
        var application = ApplicationJson.OptionsFor(metadata, services);
        var options = new JsonSerializerOptions(application) { AllowDuplicateProperties = false };
        options.MakeReadOnly(populateMissingResolver: true);

        var (allowed, mistakes) = (new AllowedMembers(JsonProperties.NameComparer(options)), new Mistakes());
        _declared.ForEach(property => mistakes.Check($"Patch({property})", () => allowed.Add(Checked(property, services, options))));
        mistakes.ThrowIfAny();
        (_options, Allowed) = (options, allowed);
        Tags = VersionTags.For<T>(services) ?? (RequiresIfMatch ? throw NoVersion(typeof(T)) : null);
    }

    protected override async ValueTask<object> BindAsync(HttpContext context, IfMatch? ifMatch)
    {
        var json = await PatchBody.ReadAsync(context, _options).ConfigureAwait(false);
        Allowed.Check(json);
        context.Features.Set<IPatchBinder>(this);
        if (ifMatch is null)
        {
            return new MergePatch<T>(json, _options, versions: null);
        }

        context.Features.Set(ifMatch);
        return new MergePatch<T>(json, _options, Tags?.VersionsOf(ifMatch) ?? throw EditException.Stale());
    }

    private static JsonProperties Checked(LambdaExpression property, IServiceProvider services, JsonSerializerOptions options)
    {
        var serializer = services.GetMongoSerializer<T>();
        var name = StoredProperty.Of(property, serializer).Steps[0].Member.Name;
        var isId = serializer is IBsonDocumentSerializer document && document.TryGetMemberSerializationInfo(name, out var stored)
            && stored.ElementName == "_id";
        var attributes = services.GetMongoMembers<T>().Where(member => member.Name == name).SelectMany(member => member.Attributes);
        if (isId || attributes.Any(IsSetByLibrary))
        {
            throw Mistakes.Of($"{name} is set by the library, so a request cannot change it. Take it out of the list.");
        }

        try
        {
            return JsonProperties.Of(property, options);
        }
        catch (ArgumentException wrong)
        {
            throw Mistakes.Of(wrong.Message);
        }
    }

    private static bool IsSetByLibrary(Attribute attribute) => attribute is VersionAttribute or TenantIdAttribute or SoftDeleteAttribute
        or CreatedDateAttribute or CreatedByAttribute or LastModifiedDateAttribute or LastModifiedByAttribute or TextScoreAttribute
        or SequenceAttribute;
}
