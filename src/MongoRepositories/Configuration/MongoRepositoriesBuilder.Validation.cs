namespace MongoRepositories;

public sealed partial class MongoRepositoriesBuilder
{
    /// <summary>
    /// Checks <c>[Required]</c>, <c>[Range]</c> and the like, and <c>IValidatableObject</c>, before an entity or a patch is written. A
    /// failure throws <see cref="EntityValidationException"/>, which is a <c>ValidationException</c>.
    /// </summary>
    public MongoRepositoriesBuilder UseValidation()
    {
        Mapping.Validates = true;
        return this;
    }
}
