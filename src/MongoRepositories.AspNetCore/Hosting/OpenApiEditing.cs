using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;

namespace MongoRepositories.AspNetCore;

/// <summary>Adds the body of a merge patch, <c>If-Match</c> and <c>ETag</c> to each operation of the OpenAPI document.</summary>
internal static class OpenApiEditing
{
    public static async Task AddAsync(OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken token)
    {
        var binders = context.ApplicationServices.GetRequiredService<Binders>();
        object[] metadata = [context.Description.ActionDescriptor, .. context.Description.ActionDescriptor.EndpointMetadata];
        var method = context.Description.HttpMethod ?? HttpMethods.Get;
        var isEdit = HttpMethods.IsPatch(method) || HttpMethods.IsPut(method) || HttpMethods.IsDelete(method);
        foreach (var binder in HandlerParameters.Bound(metadata).Select(binders.For).OfType<EditBinder>())
        {
            binder.Prepare(context.ApplicationServices, metadata);
            List<int> refusals = [];
            if (binder is IPatchBinder patch)
            {
                var schema = await SchemaOfAsync(patch.Allowed, context, token).ConfigureAwait(false);
                var content = PatchBody.MediaTypes.ToDictionary(type => type, _ => new OpenApiMediaType { Schema = schema });
                operation.RequestBody = new OpenApiRequestBody { Required = true, Content = content };
                refusals.AddRange([StatusCodes.Status400BadRequest, StatusCodes.Status415UnsupportedMediaType]);
            }
            else if (!HttpMethods.IsDelete(method))
            {
                AddETag(operation);
            }

            if (binder.Tags is not null && (isEdit || binder is IPatchBinder || binder.RequiresIfMatch))
            {
                AddIfMatch(operation, binder.RequiresIfMatch);
                refusals.AddRange([StatusCodes.Status404NotFound, StatusCodes.Status412PreconditionFailed]);
            }

            if (binder.RequiresIfMatch)
            {
                refusals.Add(StatusCodes.Status428PreconditionRequired);
            }

            foreach (var status in refusals)
            {
                await OpenApiParameters.AddProblemAsync(operation, status, context, token).ConfigureAwait(false);
            }
        }
    }

    private static void AddETag(OpenApiOperation operation)
    {
        var successes = (operation.Responses ?? []).Where(response => response.Key.StartsWith('2')).Select(response => response.Value);
        foreach (var response in successes.OfType<OpenApiResponse>())
        {
            response.Headers ??= new Dictionary<string, IOpenApiHeader>();
            response.Headers["ETag"] = new OpenApiHeader { Description = "The version, for If-Match.", Schema = Text() };
        }
    }

    private static void AddIfMatch(OpenApiOperation operation, bool isRequired)
    {
        var parameters = operation.Parameters ??= [];
        var header = parameters.FirstOrDefault(one => one is { In: ParameterLocation.Header, Name: "If-Match" });
        if (header is null)
        {
            const string Description = "The ETag that was read, with its quotes.";
            header = new OpenApiParameter { Name = "If-Match", In = ParameterLocation.Header, Description = Description, Schema = Text() };
            parameters.Add(header);
        }

        if (isRequired && header is OpenApiParameter own)
        {
            own.Required = true;
        }
    }

    private static OpenApiSchema Text() => new() { Type = JsonSchemaType.String };

    private static OpenApiSchema OrNull(OpenApiSchema value) => new() { OneOf = [new OpenApiSchema { Type = JsonSchemaType.Null }, value] };

    private static async Task<OpenApiSchema> SchemaOfAsync(
        AllowedMembers allowed, OpenApiOperationTransformerContext context, CancellationToken token)
    {
        var properties = new Dictionary<string, IOpenApiSchema>();
        foreach (var (name, inner) in allowed.Partly)
        {
            properties[name] = await SchemaOfAsync(inner, context, token).ConfigureAwait(false);
        }

        foreach (var (name, property) in allowed.Whole)
        {
            var value = await context.GetOrCreateSchemaAsync(property.PropertyType, null, token).ConfigureAwait(false);
            var isRemovable = property.IsGetNullable && value.Type?.HasFlag(JsonSchemaType.Null) == false;
            properties[name] = isRemovable ? OrNull(value) : value;
        }

        return new() { Type = JsonSchemaType.Object, Properties = properties, AdditionalPropertiesAllowed = false };
    }
}
