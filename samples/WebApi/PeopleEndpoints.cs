using MongoRepositories;

namespace WebApi;

public static class PeopleEndpoints
{
    public static void MapPeople(this IEndpointRouteBuilder app)
    {
        var routes = app.MapGroup("/people").WithTags("People");

        routes.MapGet("/", async (FilterQuery<Person> filter, PageQuery<Person> page, IPersonRepository people, CancellationToken token) =>
            page.ToResponse(await people.FindAllAsync(filter, page, token)));

        routes.MapGet("/{id}", (RouteEntity<Person> person) => person.Value);

        routes.MapGet("/feed", async (
            FilterQuery<Person> filter, ScrollQuery<Person> scroll, IMongoTemplate mongo, CancellationToken token) =>
            scroll.ToResponse(await mongo.ScrollAsync(filter.Predicate, scroll.Position, scroll.Size, scroll.Sort, token)));

        routes.MapPost("/", async (PersonInput input, IPersonRepository people, CancellationToken token) =>
        {
            var person = await people.InsertAsync(input.ToPerson(), token);
            return TypedResults.Created($"/people/{person.Id}", person);
        }).ProducesValidationProblem().ProducesProblem(StatusCodes.Status409Conflict);

        // The version is the client's, so saving fails if anyone has written since the client read.
        routes.MapPut("/{id}", (RouteEntity<Person> stored, PersonUpdate update, IPersonRepository people, CancellationToken token) =>
            people.SaveAsync(update.ToPerson() with { Id = stored.Value.Id, Version = update.Version!.Value }, token))
            .ProducesValidationProblem().ProducesProblem(StatusCodes.Status409Conflict);

        routes.MapDelete("/{id}", async (RouteEntity<Person> person, IPersonRepository people, CancellationToken token) =>
        {
            await people.DeleteByIdAsync(person.Value.Id!, token);
            return TypedResults.NoContent();
        });
    }
}
